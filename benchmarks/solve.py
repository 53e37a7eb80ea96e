"""The base case by decomposition, by the full MIP and in PyPSA."""

from benchmarks.harness import (
    BASE,
    life_of,
    linear_costs,
    markdown,
    median_run,
    run_pvmix,
    run_pypsa,
)


def run(long: bool) -> str:
    rows = []
    for years in (1, 5, 25) if long else (1, 5):
        life = life_of(years)
        fast = median_run(BASE, life)
        linear = run_pvmix(BASE, life | linear_costs(BASE))
        full = run_pvmix(BASE, life | {"solver.method": "full"})
        peer = run_pypsa(years)
        for name, ran, twin in (
            ("pvmix", fast, None),
            ("`full`", full, fast),
            ("PyPSA", peer, linear),
        ):
            apart = f"{abs(ran.case['objective'] / twin.case['objective'] - 1):.0e}" if twin else ""
            rows.append(
                (
                    years,
                    name,
                    f"{ran.solve_seconds:,.3f}",
                    f"{ran.solve_seconds / fast.solve_seconds:,.0f}",
                    f"{ran.wall_seconds:,.1f}",
                    f"{ran.peak_mb:,.0f}",
                    f"{ran.peak_mb / fast.peak_mb:.1f}",
                    apart,
                )
            )
    head = ["Years", "Method", "Solve, s", "× pvmix", "Command, s", "Peak MB", "× pvmix"]
    return markdown([*head, "Optimum differs by"], rows)
