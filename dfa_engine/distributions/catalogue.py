"""Every family of distributions, by name. To add one, declare it in one of the modules here.

An entry is a ``Family``:

``name``, ``title``, ``description``
    What follows "Dfa" or "Risk" in a cell; the name for people; one line on what it is.
``arguments``
    Each parameter's ``name``, ``help`` and ``form``, in @RISK's order. All are required.
    ``parameters`` has the names alone.
``is_valid(*parameters)``, ``rule``
    Where the parameters define a distribution, and the same as a sentence. Elsewhere the other
    functions' results mean nothing. Lists whose lengths do not match are invalid throughout, and
    so is a name that is not known: then do not call the other functions at all.
``quantile(probability, *parameters)``, ``cdf(x, *parameters)``, ``mean(*parameters)``
    The cdf is P(X ≤ x). A mean that does not exist is infinite, or NaN if both tails are too heavy.
``at_score(score, *parameters)``
    The quantile at a standard normal score. It is the quicker way if ``from_score`` is not None.
``is_discrete``
    Whether the values are separate points. P(X < x) is then the cdf at ``nextafter(x, -inf)``.
``is_verified``
    Whether the order and meaning of the parameters were confirmed from @RISK's documentation or
    from a workbook that it saved.

The families that are fitted to data, or that a company's claims follow, declare more. Each of these
takes the parameters of one member, as floats:

``sd(*parameters)``, ``from_moments(mean, sd)``
    The standard deviation, and the parameters that give a mean and a standard deviation.
``limited_moment(limit, order, *parameters)``
    E[min(X, limit)^order], for limits above zero.
``log_density(x, *parameters)``, ``log_survival(x, *parameters)``, ``exceeded(chance, *parameters)``
    The logarithms of the density or mass and of P(X > x), and the value that is exceeded with a
    chance. They keep their digits far out in a tail, where 1 − cdf has none left. They come from
    ``in_scipy``, which gives the name and the arguments of the same distribution in scipy.stats.

A parameter is given according to its ``Form``:

``NUMBER``
    A finite float, or an array with one for each iteration. A float is much the quicker.
``LIST``
    An array whose last axis is the list: shape (items,), or (iterations, items) if it varies.
``TYPE``
    In the Alt families: a probability, as a ``NUMBER``, or a parameter's name, as a ``str``.

All arguments broadcast, leaving aside a list's last axis. Parameters that leave no spread, such as
a standard deviation of 0 or a minimum equal to the maximum, are valid and give the one value.
"""

from dfa_engine.distributions import alternative, bounded, continuous, discrete, listed, piecewise
from dfa_engine.distributions.family import Family

CATALOGUE = {
    family.name: family
    for module in (continuous, bounded, piecewise, discrete, listed, alternative)
    for label, family in vars(module).items()
    if isinstance(family, Family) and not label.startswith("_")
}
