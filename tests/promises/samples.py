"""What the recorder has each release store. A link that an earlier one holds is left out."""

from urllib.parse import quote

LINKS = (
    "/?b1=0.75&b2=0.25&rho=0.2&sigma=0.5&r=-0.6",
    "/?b=0.1&b1=0.9",
    "/?alpha12=0&alpha11=2&rho=0.5",
    "/?rho=0.5&set=alpha12:0.1",
    "/?set=b1:0.1|b2:0.3&set=lambda_ratio:2",
    "/?b1=0,5&b2=+0.125+&sigma1=2.5e-1&r=%E2%88%920.6&runs=10,000&years=10+000&n1=&poisson=1",
    "/?map_x=b&map_xmin=0.01&map_xmax=0.5&map_xscale=log&map_y=rho&map_size=11&map_species=outside",
    "/?orbits=10:40,80:5&pin=v%3D1%26b1%3D0.5&overlays=noisy-run&run_year=7",
    "/?name1=Wild%20oat&name2=Vetch&panels=phase-plane,regions&lock=b1,rho&embed=1",
    "/?projector=regions&play=rho",
    "/?panels=experiment-plan&plan_densities=4&plan_most=50&plan_replicates=3&plan_dispersion=2",
    "/custom?p_%CE%B112=1.2&regions_x=p_K1&phase_x=2&phase_y=1&bifurcation_y=2&lock=eq&spell=2",
    "/custom?counts=gause-mixture&free_starts=1",
)

_LOGISTIC = "r N (1 - N/K); r = 0.7; K = 40"
_RICKER = "N exp(r (1 - N/K)); r = 1.8; K = 40"
_FALLING = "N(t+1) = 0.5 N exp(0.01 E1)"
_TYPED = (
    # Time
    *((f"{rate} {_LOGISTIC}", "n1=3") for rate in ("dN/dt =", "dNdt =", r"\frac{dN}{dt} =")),
    ("dN <- r*N*(1 - N/K)\nr <- 0.7\nK <- 40", "n1=3"),
    *((f"{next_} = {_RICKER}", "n1=3") for next_ in ("N(t+1)", "N[t+1]", "N_{t+1}")),
    ("N(t+1) = N exp(r (1 - M)); M(t+1) = N; r = 0.9", "n1=0.2&n2=0.4"),
    # Parameters, named quantities, functions and starts
    ("dN/dt=r*N*(1-N/K)", "p_K=50&n1=3"),
    ("dN/dt = r N (1 - N/K) - a N P\ndP/dt = e a N P - m P\nK = 100 [10, 500]", "p_a=0.1&p_e=0.3"),
    ("dN/dt = N - eaten P; dP/dt = eaten P/2 - P; eaten = a N/(1 + h N); N(0) = 10", "p_h=0.2"),
    ("dn/dt = n (1 - n - d D(n)); D(n) = 1/(1 + s n); d = 0.9; s = 30; n(0) = 0.1", "n1=0.3"),
    ("dN/dt = rN - N; rN = 3; N(0) = 10", "p_rN=4"),
    ("dN/dt = k N (1 - N/K); K = 100; k = 0.4", "n1=3"),
    ("dx/dt = α₁₂ x - alpha12 x^2 + alpha_12 - alpha[1,2] x^3; α₁₂ = 0.3", "n1=0.5"),
    ("dx/dt = α₁₂ x (1 - x)", "p_%CE%B112=0.3"),
    # Arithmetic
    ("dN/dt = r*N + r N/3 + r·N/5 + r×N/7 - 2N + N(1 - N); r = 1.5", "n1=3"),
    ("dN/dt = 9 - N^2 - N**2/3 - N²/5", "n1=3"),
    ("dx/dt = 3 - e^x", "n1=0.5"),
    ("dx/dt = exp(-x) + log(1 + x) + ln(2 + x) + log10(3 + x) + sqrt(x) - 2x", "n1=0.5"),
    ("dx/dt = abs(x - 9) + tanh(x) + min(x, 9) + max(x, 10) - 9x", "n1=0.5"),
    ("x(t+1) = np.exp(-x) + np.sqrt(x)", "n1=0.5"),
    ("dN/dt = N (1 -\n  N/K) +\n  m  # immigrants\nK = 40; m = 2", "n1=3"),
    ("N(t+1) = N - 2", "n1=3"),
    ("A(t+1) = 2 A A/(A + B); B(t+1) = B/2", "n1=0&n2=0"),
    (
        "dA/dt = 1 - A; dB/dt = A - B; dC/dt = B - C; dD/dt = C - D; dF/dt = D - F; dG/dt = F - G",
        "n1=6&n3=2&n6=5",
    ),
    # Noise. A link's own threshold is a density, whatever the size of its variables.
    (_FALLING, "n1=0.01&years=5&runs=100&threshold=0.001"),
    (_FALLING, "n1=1e6&years=24&runs=100&threshold=0.001"),
    (_FALLING, "n1=1e6&years=5&runs=100&threshold=50000"),
    ("N(t+1) = N exp(0.5 (1 - N/K) + σ E1); K = 10", "p_%CF%83=0.6&n1=10&runs=200&threshold=1"),
    (
        "dA/dt = A (1 - A + s E1); dB/dt = B (1 - B + s E2); s = 0.5",
        "n1=1&n2=1&r=-0.5&tau=0.3&spell=2&years=20&runs=200&seed=4&threshold=0.2",
    ),
)
TYPED = (
    "/custom",
    "/custom?eq=dN/dt=r*N*(1-N/K)%2Bm%23a%20note&p_K=50",
    *(f"/custom?v=1&eq={quote(text, safe='/()=*,')}&{rest}" for text, rest in _TYPED),
)

_NOISY = "/custom?eq=N(t%2B1)=N*exp(0.5*(1-N/K)%2B1.5*E1);K=10&n1=10&runs=200"
SWEEPS = {
    "extinction": ["extinction", "/?runs=200", "--vary", "sigma=0.2:0.8:4"],
    "basin-exit": ["basin-exit", "/?runs=200&survival=0.5", "--vary", "sigma=0.4,0.8"],
    "verdict": ["verdict", "/mortality", "--vary", "s=3,30"],
    "typed-equilibria": ["equilibria", "/custom?eq=dN/dt=r*N*(1-N/K1)", "--vary", "p_K1=50,80"],
    "typed-extinction": ["extinction", _NOISY, "--vary", "tau=0,0.5"],
    "typed-threshold": ["extinction", f"{_NOISY}&threshold=0.001", "--vary", "tau=0,0.5"],
}

LESSONS = ("lotka-volterra", "seed-counts")
"""The files that are kept. A student takes the first."""

FITS = {
    "interference": ("/?alpha11=0.1&alpha22=0.1&rho=0.2&b=0.3", ["--interference"]),
    "ricker": (
        "/?lambda=9&alpha11=0.1&alpha22=0.1&rho=0.8&b=0&name1=Flax&name2=Grass",
        ["--model", "ricker", "--facilitation"],
    ),
}
"""The link from which counts are simulated, and how they are fitted."""
SEED_BANK = "species,g,s\nFlax,0.6,0.3\nGrass,0.8,0.1\n"
"""For the fit that has these species."""
