// The results of the workflow, and how their numbers are shown.

#let number(text) = if text.match(regex("^-?[0-9.]+(e[-+]?[0-9]+)?$")) == none { text } else { float(text) }
#let rows(file) = csv(file, row-type: dictionary).map(row => row.pairs().map(((k, v)) => (k, number(v))).to-dict())

#let claims = json("claims.json")
#let (config, versions) = json("provenance.json")
#let theorem = json("theorem.json")
#let factors = json("factors.json")
#let lift = json("smallest_lift.json")
#let rates = rows("rates.csv")
#let ceiling = rows("ceiling.csv")
#let comparison = rows("comparison.csv")
#let timings = rows("timings.csv")
#let certificates = rows("certificates.csv")
#let bias = rows("step_bias.csv")

#let claim(id) = claims.find(claim => claim.id == id)
#let method(name) = comparison.find(row => row.method == name)


#let fixed(x, decimals) = {
  if type(x) not in (int, float) { return [n/a] }
  let digits = str(int(calc.round(calc.abs(x) * calc.pow(10, decimals))))
  digits = "0" * calc.max(0, decimals + 1 - digits.len()) + digits
  let sign = if x < 0 and int(digits) > 0 { "−" } else { "" }
  sign + if decimals == 0 { digits } else { digits.slice(0, -decimals) + "." + digits.slice(-decimals) }
}

// To so many significant digits, with a power of ten outside everyday sizes.
#let num(x, digits: 3) = {
  if x == none { return [none] }
  if x == 0 or (type(x) == int and calc.abs(x) < 100000) { return [#x] }
  let power = int(calc.floor(calc.log(calc.abs(x)) + 1e-12))
  if calc.round(calc.abs(x) / calc.pow(10.0, power), digits: digits - 1) >= 10 { power += 1 }
  if power >= -2 and power < calc.max(digits, 4) { return fixed(x, calc.max(0, digits - 1 - power)) }
  box[#fixed(x / calc.pow(10.0, power), digits - 1)#sym.dot.c#[10]#super(typographic: false, str(power))]
}

// Plain text from the results, with its powers raised.
#let prose(text) = {
  show regex("\^(\([^)]*(\)\)|\))|\w)"): it => {
    let power = it.text.slice(1)
    super(typographic: false, if power.starts-with("(") { power.slice(1, -1) } else { power })
  }
  text
}

#let ruled(columns, header, body, ..options) = table(
  columns: columns,
  stroke: none,
  inset: (x: 3.5pt, y: 2.4pt),
  ..options,
  table.hline(),
  table.header(..header.map(strong)),
  table.hline(stroke: 0.4pt),
  ..body.flatten(),
  table.hline(),
)

#let picture(name, caption, width: 94%) = figure(image(name + ".pdf", width: width), caption: caption)
