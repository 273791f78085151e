#import "results.typ": *

#set document(title: "A numerical companion to Harms's strong convergence rates", date: none)
#set page(paper: "a4", margin: (x: 1.9cm, y: 1.8cm), numbering: "1")
#set text(size: 10.5pt)
#set par(justify: true, leading: 0.55em, spacing: 0.9em)
#set heading(numbering: "1")
#show heading.where(level: 2): set heading(numbering: none)
#show figure.caption: set text(size: 9pt)
#show figure: set block(spacing: 1.3em)
#show table: set text(size: 8.5pt)
#show table: set par(justify: false, leading: 0.45em)

#let tally(verdict) = claims.filter(claim => claim.verdict == verdict).len()

#align(center)[
  #text(size: 16pt)[A numerical companion to \ _Strong convergence rates for Markovian representations \ of fractional processes_]

  The roughlift developers
]
#v(0.6em)

Philipp Harms's paper writes Volterra Brownian motion $W^H_t = integral_0^t (t-s)^(H-1\/2) dif W_s$ as an integral over
Ornstein–Uhlenbeck processes, applies $m$-point quadrature on $n$ geometric cells, and proves that the error falls like
$n^(-r)$ for every $r < 2 H m\/3$. We call such a finite sum a _lift_. This note is an independent companion: it is not
the work of the paper's author. One command, `./run snakemake`, computes every number in it.

= Verdicts

Of #claims.len() checks, #claims.filter(claim => claim.place == "this companion").len() of them on our own numbers, #tally("confirmed") are confirmed, #tally("qualified") qualified and
#tally("contradicted") contradicted. _Qualified_ means that a claim holds in a narrower sense than a reader might take,
or that the evidence falls short of the tolerance without speaking against it. The theorem bounds errors from above with an
unnamed constant, so neither a faster rate nor a slow start contradicts it. We do not check the proofs, Lemma 3, or the
bound on derivatives in Lemma 1(c). Tolerances are fixed in the code, and no verdict uses a timing. Each
claim names the file with its data; `./run snakemake verify` fails if a verdict departs from the recorded one.

#let colours = (confirmed: rgb("#0072B2"), qualified: rgb("#B35C00"), contradicted: rgb("#A00040"))
#ruled(
  (auto, 1fr, 5.3cm, auto),
  ([Place], [Claim and evidence], [Measured], [Verdict]),
  claims.map(claim => (
    claim.place,
    [#prose(claim.statement) #text(size: 7.5pt, fill: luma(70))[\ #prose(claim.evidence) #box(raw(claim.source))]],
    [#prose(claim.quantity): *#num(claim.measured)* #text(size: 7.5pt, fill: luma(70))[\ against #calc.round(claim.expected, digits: 6), to pass: #claim.tolerance]],
    text(fill: colours.at(claim.verdict), strong(claim.verdict)),
  )),
)

#include "reproduction.typ"
#include "additions.typ"
#include "method.typ"
