#import "results.typ": *

= The paper's figures and table

The paper does not say which $r$ its figures put into the cut-offs $xi_0 = n^(-r\/(1\/2-H))$ and $xi_n = n^(r\/H)$. We take
$r = 2 H m\/3$ and Gauss rules. Figures 1 to 3 and Table 1 are numbered as in the paper.

#picture("fig1_field", width: 66%)[One path of the field $Y_t (x)$ at $H = #config.field_hurst$. At $x = 0$ it is a
  multiple of Brownian motion.]

#picture("fig2_paths")[Lifts for several $n$ (left) and several $H$ (right), all on one Brownian path and exact at
  the #config.paths_steps time steps.]

#picture("fig3_errors")[Exact relative errors at $t = 1$, and their slopes for $n$ from #rates.at(0).window_from to
  #rates.at(0).window_to. The worst slope is
  #num(100 * calc.abs(claim("rate").measured - 1), digits: 2) % from $2 H m\/3$.]

#let process(row) = if row.process.starts-with("Volterra") { $W^H$ } else if row.process.starts-with("frac") [fBm] else [lift]
#figure(
  ruled(
    11,
    align: (left, ..(center,) * 10),
    ([Method], [Error], [Complexity], [Cost \ exponent], [Rank], [Process], [Covariance \ error], [Set-up \ (ms)],
      [Path \ (µs)], [Set-up \ slope], [Path \ slope]),
    comparison.map(row => (
      row.name, prose(str(row.error)), prose(row.complexity),
      [#calc.round(row.exponent, digits: 2)#("", ", log", ", log²").at(int(row.logs))],
      if row.rank == "" [–] else [#row.rank], process(row), num(row.covariance_error, digits: 1),
      num(1e3 * row.setup_seconds, digits: 2), num(1e6 * row.path_seconds),
      fixed(row.setup_exponent, 2), fixed(row.path_exponent, 2),
    )),
  ),
  caption: [The paper's six methods, and ours. The cost exponent is the power of $1\/epsilon$ when the number of steps is
    $k = epsilon^(-#config.table_s)$, at $H = #config.study_hurst$ and $m = #config.table_m$. The rest is measured at
    $k = #config.table_steps$ on one thread; slopes are fitted exponents in $k$. Covariance errors are shares of the final
    variance. Both lifts have #(config.table_n * config.table_m) nodes, and the one named after Carmona, Coutin and
    Montseny is our reconstruction from its complexity. fBm has stationary increments, and is not $W^H$.],
)
