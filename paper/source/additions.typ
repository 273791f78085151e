#import "results.typ": *

= What we add

== The slope is the $r$ that one puts in

Each cut-off costs an error of order $n^(-r)$. While the quadrature costs less, $n^r times "error"$ tends to $C$, where,
with $alpha = H + 1\/2$ and $gamma = 1\/2 - H$,
$ C^2 = (2 H) / (Gamma(gamma)^2) (1 / gamma^2 + 1 / H integral_1^oo u^(-alpha) / (1 + u) dif u). $
At $H = #config.hurst$ this is #fixed(rates.at(0).constant, 4). So Figure 3 shows the choice of cut-offs rather than a
limit of the quadrature. #if claim("ceiling").verdict == "qualified" [Wider cut-offs give rates of up to
  #num(claim("ceiling").measured) times $2 H m\/3$ (@ceiling).] else [The cut-offs tried in @ceiling gave no faster rate.]
@other repeats the test at other $H$. #claim("rate-other-h").evidence
#if claim("rate-other-h").measured > 1.03 [A steeper slope arises when the smallest $n$ of the fit has cells so wide
  that the quadrature error still leads.]

#let best(quadrature) = calc.max(0, ..ceiling
  .filter(row => row.quadrature == quadrature and row.m == config.ceiling_ms.last() and row.fitted != "")
  .map(row => calc.min(row.fitted, row.rate)))
The paper hopes that Chebyshev quadrature might converge exponentially, so that $log(1\/epsilon)$ factors would give the
error $epsilon$. With a fixed $m$ it cannot: Chebyshev points are exact to degree $m - 1$, and Gauss points to degree
$2 m - 1$. Over the $r$ and $n$ of @ceiling, with $m = #config.ceiling_ms.last()$, their best rates are
#num(best("chebyshev"), digits: 2) and #num(best("gauss"), digits: 2). Even the free nodes below appear to need of the order of
$log^2(1\/epsilon)$ factors.

#picture("ceiling")[Fitted slopes against the $r$ in the cut-offs. A slope leaves the diagonal where the quadrature
  error takes over; one above the diagonal is a transient.] <ceiling>

#picture("other_hurst")[The test of Figure 3 at other $H$ (left), and the last error over its limiting form
  (right).] <other>

== Fewer factors

Free nodes and weights, chosen by Newton's method to minimise the error, reach a relative error of
#num(lift.convergence.error) at $H = #lift.hurst$ with a lift of size #lift.nodes.len(). @needed and @factors compare the
constructions, among them the improved lift of Alfonsi and Kebaier and the fitted lift of Bayer and Breneis
(arXiv:2108.05048), and @nodes lists the nodes. The rows of the paper's lift have $r = 2 H m\/3$ unless they say
otherwise. The optimal errors are local minima, and their likeness to $exp(-pi sqrt(2 H N))$ is an
observation, not a theorem.

#let tolerances = factors.needed.map(row => row.tolerance).dedup()
#figure(
  ruled(
    1 + tolerances.len(),
    align: (left, ..(right,) * tolerances.len()),
    ([Construction], ..tolerances.map(tol => [Error #tol])),
    factors.needed.chunks(tolerances.len()).map(line => (
      line.at(0).construction,
      ..line.map(row => if row.factors == none [out of reach] else if row.extrapolated [≈ #num(row.factors, digits: 1)] else [#row.factors]),
    )),
  ),
  caption: [Factors needed at $H = #factors.hurst$, by bisection; ≈ marks an extrapolation along a power law.],
) <needed>

#picture("factors")[The error against the number of factors.] <factors>

#let terms = lift.nodes.zip(lift.weights)
#let height = calc.ceil(terms.len() / 4)
#figure(
  ruled(
    8,
    column-gutter: (0pt, 9pt) * 4,
    align: right,
    ([Speed $x$], [Weight $w$]) * 4,
    range(height).map(i => range(4).map(j => if i + j * height < terms.len() {
      terms.at(i + j * height).map(value => num(value, digits: 6))
    } else { ([], []) })),
  ),
  caption: [The smallest lift found with $t^(H-1\/2) approx sum w e^(-x t)$ to a relative $L^2$ error of #config.lift_tolerance on
    $[0, 1]$. All digits are in `figures/smallest_lift.csv`.],
) <nodes>

== A Markovian sampler with one normal a step

#let ours = method("innovations")
#let against(name) = num(method(name).path_seconds / ours.path_seconds, digits: 2)
#let first(name) = timings.find(row => row.method == name and row.in_table == "True" and row.steps == config.table_steps).first_path_seconds
The singularity of the kernel lies within one time step. If that step is integrated exactly, a few exponentials serve for
all earlier ones, and the grid values follow a linear state-space model. Its Kalman filter turns one normal a step into a
path. In this run, at #config.table_steps steps, the covariance was right to #num(ours.covariance_error, digits: 1), and
a path took #against("circulant") times as long by circulant embedding and #against("hybrid") times as long by the hybrid
scheme. The price is a set-up: a single path took #num(first("innovations") / first("circulant"), digits: 2) times as long as
by circulant embedding. Any gain is in the constants; the order of the cost is no better than $k log k$.

#picture("timing")[Time against steps, on one thread (#timings.at(0).processor).]

#picture("cost_accuracy")[Time against accuracy, each method measured against the process that it aims at. Lifts are
  sampled by the paper's scheme.]

== Theorem 1 by Monte Carlo, and the smile

In @theorem, $W^H$ and every lift share one Brownian path. The grid has #theorem.steps steps, and so cannot see the error
between them. The part of $W^H$ that a lift leaves out moves on the time scale $1\/xi_n$, so its true supremum should be
larger by a factor of order $sqrt(log n)$. Our cut-offs take $delta = H$ in Lemma 2, and any $delta < H$ absorbs that factor.

The paper's volatility is $exp(W^H - 1/2 "Var" W^H)$. That is the standard rough Bergomi model
$V = xi(t) exp(eta sqrt(2 H) W^H - eta^2 t^(2 H)\/2)$ with $eta = sqrt(2\/H)$ and the steep forward variance
$xi(t) = exp("Var" W^H_t)$. With $rho = #config.theorem_rho$, its put at strike #theorem.strike is worth
#fixed(theorem.put, 4) ± #fixed(theorem.put_stderr, 4) on this grid.
#if theorem.put_errors.any(line => line.error.any(e => e > 0) and line.error.any(e => e < 0)) [The put's error changes
  sign as $n$ grows, so slopes fitted at small $n$ or small $m$ fall short of $r$.]

#picture("theorem")[Errors from #config.theorem_paths paths at $H = #theorem.hurst$, with bars of two standard errors.
  The norms for different $p$ are drawn on top of each other, and the put's error without its sign.
  Points from $n = #config.theorem_fit_from$ on are fitted if they stand above the noise.] <theorem>

@smile shows what the choice of lift does to a smile in the standard model, and @bias what the time step does.

#picture("smile")[The standard model's smile at $H = #config.smile_hurst$, $eta = #config.smile_eta$,
  $rho = #config.smile_rho$, $xi = #config.smile_xi$ and $T = #config.smile_maturity$, with lifts of $N$ nodes. Stars, drawn if
  the parameters are theirs, mark the values of McCrickerd and Pakkanen (arXiv:1708.02563).] <smile>

#let grids = bias.chunks(config.bias_log_strikes.len())
#figure(
  ruled(
    1 + grids.len(),
    align: right,
    ([Log strike], ..grids.map(grid => [#grid.at(0).steps steps])),
    config.bias_log_strikes.enumerate().map(((i, strike)) => (
      [#strike],
      ..grids.map(grid => if type(grid.at(i).implied_vol) != float [n/a] else [#fixed(100 * grid.at(i).implied_vol, 2) ± #fixed(100 * grid.at(i).stderr, 2)]),
    )),
  ),
  caption: [The time step's bias, which a standard error leaves out: implied volatility in per cent with the exact $W^H$.],
) <bias>
