"""The orderings' theorems and proofs in words. docs/proof.md has the same argument.

Paragraphs are apart by a blank line, and one that is indented is a formula.
"""

SETTING = r"""
A ring of $N$ sites holds mutants of fitness $r > 0$ and residents of fitness 1, under death-birth
updating. $\Psi$ is the fixation probability, and $\tau$ the mean time to fixation given that it
happens. $M$ counts the mutants. A \emph{group} is an unbroken run of mutants, a \emph{gap} one of
residents, and a \emph{wall} lies between two unlike neighbours. $F(M)$ is $\Psi$ for one group of
$M$. The state $(a, x, b, y)$ has groups of $a$ and $b$, with gaps of $x$ and $y$ between them. To
\emph{move the groups apart} is to pass from $(a, x, b, y)$ with $x + 2 \le y$ to
$(a, x + 1, b, y - 1)$. Two mutants have $a = b = 1$, and $x$ is their distance.
"""

THEOREMS = {
    "amplifier": r"""
\textbf{Theorem (amplifier).} On any ring, if $M$ mutants form two or more groups, then
$\Psi < F(M)$ for all $r > 1$, and $\Psi > F(M)$ for all $r < 1$.
""",
    "spread": r"""
\textbf{Theorem (spread).} On any ring, moving any two groups apart strictly raises $\Psi$, for all
$r \ne 1$.
""",
    "curvature": r"""
\textbf{Theorem (curvature).} On any ring, moving any two groups apart strictly raises the second
derivative of $\Psi$ at $r = 1$.
""",
    "time-order": r"""
\textbf{Theorem (times at $r = 1$).} On any ring at $r = 1$, one group of $M$ mutants has a longer
$\tau$ than any split of it, and moving any two groups apart strictly shortens $\tau$.

For $r \ne 1$ the order of the times is open, for two mutants on rings of 6 or more. On rings of 4
and 5 it fails when $r$ is large.
""",
}

CREDIT = r"""
Xiao and Wu conjectured the case of two mutants, in \emph{Close spatial arrangement of mutants
favors and disfavors fixation}, PLoS Computational Biology 15(9): e1007212 (2019). These proofs have
not been peer reviewed, and claim no priority.
"""

RATES = r"""
Count time in units of $N$ steps, and let $Lf$ be the expected rate of change of a function $f$ of
the state. Put $p = r/(r + 1)$ and $q = 1/(r + 1)$. A site with one unlike neighbour changes at rate
$p$ if it is a resident, and $q$ if it is a mutant. A \emph{lone} site, unlike both neighbours,
changes at rate 1. No other site changes. So no group is ever born, and the number of groups falls,
by one, just when a lone site changes. Sooner or later a single group is left: call that time $T$.
"""

DRIFT = r"""
Let $r \ne 1$. A single group with $2 \le M \le N - 2$ grows at rate $2p$ and shrinks at rate $2q$,
so each difference of $F$ is $1/r$ times the one before. Hence $F(M) = A - C r^{-M}$ for
$1 \le M \le N - 1$. As $F(2) - F(1) = C(r - 1)/r^2$ is positive, $C$ has the sign of $r - 1$. From
any state with several groups, then,

    \Psi = A - C \, E[r^{-M(T)}].

If every wall raised $M$ at rate $p$ and lowered it at rate $q$, then $r^{-M}$ would keep its mean.
The true rates differ only at lone sites: by $1 - 2q$ at each of the $i$ lone mutants, and by
$1 - 2p$ at each of the $j$ lone residents. This leaves

    L r^{-M} = r^{-M} \cdot \frac{(r - 1)^2}{r + 1} \cdot (i + j/r).
"""

AMPLIFIER = r"""
That drift is never negative, and before $T$ the process must spend some time in a state with a lone
site, where it is positive. So $E[r^{-M(T)}] > r^{-M}$, and $\Psi - F(M)$ has the sign of $-C$,
which is that of $1 - r$.
"""

EXITS = r"""
Two groups become one when a group dies or when a gap closes. Split $E[r^{-M(T)}]$ into the part $D$
from the first event and the part $U$ from the second. Both are positive for every $r$, and
for $r \ne 1$ we have $\Psi = A - C(D + U)$. Put

    d = \frac{3r - 1}{r(r + 1)}, \qquad u = \frac{r(3 - r)}{r + 1}, \qquad
    d - u = \frac{(r - 1)^3}{r(r + 1)}.

Multiply $r^{-M}$ by $d$ when a group dies, and by $u$ when a gap closes. A lone site then has the
same effect as its two walls would, so the drift is gone and $dD + uU = r^{-M}$. Write $\delta$ for
the change on moving the groups apart. It keeps $M$, so $d \, \delta D + u \, \delta U = 0$ and

    u \, \delta\Psi = C(d - u) \, \delta D, \qquad d \, \delta\Psi = -C(d - u) \, \delta U.

For $r \ne 1$ the factor $C(d - u)$ is positive. So $\Psi$ rises if $u > 0$ and $D$ rises, or if
$d > 0$ and $U$ falls.
"""

COPIES = r"""
Let $f$ be a function of the state that is unchanged by reflection, and for which $Lf$ on states
with two groups depends only on $M$. Let $f$ after a death depend only on the group that is left,
and write $e$ for its value after the gap $x$ closes. For $s = (a, x, b, y)$ with $x < y$ put
$\Delta(s) = f(a, x, b, y) - f(a, x + 1, b, y - 1)$. If $y = x + 1$ these two states are mirror
images, and $\Delta = 0$.

If $x + 2 \le y$, run the two copies side by side. They have the same moves at the same rates, and a
death leaves them equal. Only at $x = 1$ do they part: the first copy's gap closes at rate 1, and
the second's shrinks at rate $p$ from each end. Subtract their equations, and sum over the shared
moves from $s$ to a state $s'$ with two groups:

    \kappa \, \Delta(s) + \sum \text{rate} \cdot (\Delta(s) - \Delta(s')) = S(s).

Here $\kappa$ is the number of lone mutants, plus $2p$ if $x = 1$. The source $S$ is zero unless
$x = 1$, where

    S = e + (2p - 1) f(a, 1, b, y) - p \, [f(a + 1, 1, b, y - 1) + f(a, 1, b + 1, y - 1)].

So $\Delta(s)$ is the expected integral of $S$ along a walk that starts at $s$, makes the shared
moves, is killed at rate $\kappa$, and stops when $y = x + 1$. A move changes $y - x$ by one, so the
walk cannot jump past that stop. From any state it may shrink $x$ to 1, where $\kappa > 0$, so it
ends. \textbf{If $S$ has the same strict sign at every state with $x = 1$, then so has $\Delta$
wherever $x + 2 \le y$.}
"""

WEAK = r"""
Take $f = D$, so that $e = 0$. For $r \le 1$ we have $2p - 1 \le 0$, and the bracket in $S$ is
positive. So $S < 0$, and moving apart raises $D$. Also $u > 0$.
"""

SLIGHTLY_FITTER = r"""
Keep $f = D$; still $u > 0$. Each state in the bracket changes at a total rate of at most 4, and
steps to $(a, 1, b, y)$ at rate $q$. So its $D$ is at least $q/4$ times $D(a, 1, b, y)$, and

    S \le (2p - 1 - pq/2) \, D(a, 1, b, y) = \frac{2r^2 - r - 2}{2(r + 1)^2} \, D(a, 1, b, y) < 0.
"""

FITTER = r"""
Here $d > 0$. Take $f = U$, so that $e = r^{-M-1}$. First bound $U$ from above. Put
$h = r^{-N}(r^x + r^y - u)$, which is positive as $u < r$, and give $h$ the values of $U$ once one
group is left. In $Lh$ the terms of each gap cancel, whether it is lone or not, and each lone mutant
adds $-h - q(r - 1) r^{-N}(r^x + r^y)$. So $Lh \le 0$, and $U \le h$.

Let $V$ be the mean of $r^{M+1} U$ over the two states in the bracket. At both of them
$r^{M+1} h = 1/r + (r - u) r^{-y}$, and $y \ge 3$, so

    V \le \frac{1}{r} + \frac{2(r - 1)}{r^2(r + 1)}.

The state $(a, 1, b, y)$ changes at a total rate of at most $3 + 2p$. Its gap closes at rate 1, and
it steps to each state of the bracket at rate $p$. So its $r^{M+1} U$ is at least
$(1 + 2pV)/(3 + 2p)$. As $2p > 1$,

    r^{M+1} S \ge 1 + \frac{(2p - 1)(1 + 2pV)}{3 + 2p} - 2pV
    \ge \frac{2(r - 1)(3r^2 + 3r - 8)}{r(r + 1)(5r + 3)} > 0,

where the second step puts in the bound on $V$, since the middle falls as $V$ rises. So moving apart
lowers $U$. The three ranges cover every $r \ne 1$, which proves the theorem on spread.
"""

CURVATURE = r"""
$D$ is a rational function of $r$ with no pole at 1. At $r = 1$ each wall moves either way at rate
1/2, so $F(M) = M/N$, and $C(r - 1) = r^2 (F(2) - F(1))$ tends to $1/N$. Also $(d - u)/u$ starts as
$(r - 1)^3/2$. Therefore

    \delta\Psi = \frac{\delta D(1)}{2N} \, (r - 1)^2 + O((r - 1)^3).

The second derivative changes by $\delta D(1)/N$, which is positive by the case $r \le 1$.
"""

TIMES = r"""
At $r = 1$ each wall moves either way at rate 1/2, so $\Psi = M/N$ however the mutants lie. It is
enough to order $\theta = \Psi\tau$, which solves $L\theta = -M/N$ and is zero at $M = 0$ and
$M = N$. With $g$ groups, $M$ rises at rate $g$ and falls at rate $g$. So

    \theta_1(M) = \frac{M(N^2 - M^2)}{6N} \qquad \text{has} \qquad L\theta_1 = -gM/N.

Thus $\theta = \theta_1$ for one group. For more, $\theta_1(M) - \theta$ is the expected integral of
$(g - 1)M/N$, which is positive. That is the first part. For the second, compare two copies with
$f = \theta$. Now $2p = 1$, and $e = \theta_1(M + 1)$ exceeds both terms in the bracket by the first
part. So $S > 0$, and moving apart lowers $\theta$.
"""

MACHINE = r"""
The machine reads the rates from the rule that the solvers use, and builds $L$ from them. An
identity is an equality of rational functions of $r$, in each neighbourhood of a site or each case
of lone and longer groups and gaps. A sign is decided exactly, on the whole interval.
"""

# What the machine does not check, with the claims that need it.
_ALL = "amplifier", "spread", "curvature", "time-order"
LEFT_TO_THE_READER = {
    "that the rule stays local on rings larger than 7, as its definition shows": _ALL,
    "that a finite chain which can always end does end, so that the mean of a function at the end "
    "is its value now plus its expected drift": _ALL,
    "the form of $F$ and the sign of $C$": ("amplifier", "spread", "curvature"),
    "the reflection, and that the sign of $S$ passes to $\\Delta$": _ALL[1:],
    "that $D$ and $U$ are positive, and the passage from $dD + uU$ to $\\delta\\Psi$": _ALL[1:3],
    "the chaining of the checked bounds into the sign of $S$": _ALL[1:],
    "the limit as $r$ tends to 1": ("curvature",),
    "the equation for $\\theta$": ("time-order",),
}

# The parts of the argument in order: a heading, a text, and the claims that need it.
PARTS = (
    ("The rates", RATES, _ALL),
    ("One group, and the drift", DRIFT, _ALL[:3]),
    ("One group against several", AMPLIFIER, ("amplifier",)),
    ("Two ways to become one group", EXITS, _ALL[1:3]),
    ("Comparing two copies", COPIES, _ALL[1:]),
    ("The source for r up to 1", WEAK, _ALL[1:3]),
    ("The source for r between 1 and 5/4", SLIGHTLY_FITTER, ("spread",)),
    ("The source for r from 5/4 on", FITTER, ("spread",)),
    ("The second derivative", CURVATURE, ("curvature",)),
    ("The times under neutrality", TIMES, ("time-order",)),
)
