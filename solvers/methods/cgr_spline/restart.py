"""The parts of a restart that cgR-SPLINE and cgR-SPLINE Plus share."""

from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.methods.r_spline.method import Retrospective
from solvers.methods.r_spline.sample_path import Iterations, LocalSearch, SamplePathProblem
from solvers.progress import RestartParameters


def retrospective(settings: RestartSettings) -> LocalSearch:
    return Retrospective(
        settings.sample_size, settings.call_limit, early_quantile=settings.early_quantile
    )


def parameters(settings: RestartSettings, restart: int, used: Iterations) -> RestartParameters:
    return RestartParameters(
        settings.restart_budget(restart),
        settings.reporting_threshold(restart),
        used.count,
        settings.sample_size(used.count),
        used.latest.deltas if used.latest else used.deltas,
    )


def reported(problem: SamplePathProblem, solution: Estimate, alpha: float) -> Estimate:
    """Section 6.2: the solution if its ψ reaches α_r, else its best neighbour whose ψ does."""

    def reaches(estimate: Estimate) -> bool:
        return relaxation.chances(estimate, problem.deltas).psi >= alpha

    if reaches(solution):
        return solution
    neighbours = problem.estimates(problem.domain.neighbours(solution.plan))
    return min(filter(reaches, neighbours), key=lambda near: near.cost, default=solution)
