#import "results.typ": *

= How the errors are computed

By the Itô isometry, the squared error at time $T$ of a lift with speeds $x_i$ and weights $w_i$ is
$ T^(2 H) / (2 H) - 2 sum_i w_i x_i^(-alpha) integral_0^(x_i T) u^(alpha - 1) e^(-u) dif u
  + sum_(i, j) w_i w_j (1 - e^(-(x_i + x_j) T)) / (x_i + x_j). $
We never form the double sum for a large lift. Call a node _fast_ if $e^(-x T)$ is below the working precision. A pair
with a fast node has no exponential, and every cell is a scaled copy of the first, so such pairs add up to geometric
series. The slow nodes form a power series in $t$, which we square and integrate term by term. The precision rises until
two runs agree to #config.digits digits. Two checks stand apart from this. Quadrature of the residual, with its own Gauss
rule, repeats every error of Figure 3 in double precision. And ball arithmetic encloses the errors of
#certificates.len() lifts rigorously. For the optimal lift of size #certificates.last().size it gives
#raw(certificates.last().enclosure).

= Slips in the paper

None of these changes the theorem, and the last two are remarks rather than errors.

+ The first display of the introduction has $e^((t-s) x)$ where $e^(-(t-s) x)$ is meant.
+ The proof of Lemma 1(b) ends with the exponent $alpha$. The statement has the right one, $alpha - 1$.
+ The proof of Theorem 1 reads the weights off $mu_n$. They also need the factor $x^(-alpha)\/Gamma(1\/2 - H)$. And the
  construction has $n m$ processes where the theorem says $n$, which alters only a constant.
+ That proof takes $delta = H$, while Lemma 1 allows only $delta < H$. Since $r < 2 H m\/3$ is strict, a $delta$ close to $H$
  will do.
+ In the proof of Lemma 2, the second line of the display marked $(*)$ has $Y_t (x)$ for its $m$-th derivative.
+ Lemma 2 asks for $beta > 0$, while $m = 1$ gives $beta = 0$. Its use of Bernoulli's inequality needs the exponent
  $1 - alpha - beta + m$ to be at least 1, not just positive; in the theorem it is $2 - alpha$.
+ Lemma 3 drives the spot by $W$, and Theorem 1(b) applies it with $B$. The proof is the same.
+ Remark 2 gives the put the Lipschitz constant $e^K$. That holds, but $K$ is enough.
+ Table 1 lists Hosking's method and circulant embedding as exact for “a fractional process”. They are, for fractional Brownian motion with
  stationary increments. Scaled to the same final variance, its covariance is up to
  #num(claim("table-exactness").measured, digits: 2) of that variance away from the covariance of $W^H$.

= Versions and parameters

#let shown(value) = if type(value) == array { "[" + value.map(str).join(", ") + "]" } else { str(value) }
#set par(justify: false)
#set text(size: 8.5pt)
#versions.pairs().map(((name, version)) => [#name #version]).join(", ").

#config.pairs().map(((key, value)) => [#raw(key)~#shown(value)]).join("; ").
