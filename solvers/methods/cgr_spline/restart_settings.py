"""The settings that cgR-SPLINE and cgR-SPLINE Plus share: δ, m_k, b_r and α_r."""

from collections.abc import Mapping

from oracles.settings import setting
from oracles.views import Chart
from solvers.methods.r_spline.settings import call_limit_setting
from solvers.methods.relaxation import LEAST_DELTA, MOST_DELTA
from solvers.methods.schedules import Growth, Schedule, preview
from solvers.solver import SolverSettings


class RestartSettings(SolverSettings):
    delta: float = setting(
        0.4,
        "Benefit of the doubt",
        "How fast the leeway on each target shrinks as the sample grows. Lower is more lenient.",
        symbol="δ",
        ge=0,
        le=1,
    )
    adaptive_delta: bool = setting(
        True, "Let δ adapt", "Begin each restart at δ, then follow the room that its plan has."
    )
    sample_growth: float = setting(
        1.1,
        "Sample growth",
        "How fast the replications of each plan grow within a restart.",
        symbol="mₖ",
        ge=0,
        le=10,
    )
    restart_growth: float = setting(
        1.1,
        "Restart growth",
        "How fast each restart's budget grows. Lower explores more; higher looks more closely.",
        symbol="bᵣ",
        ge=0,
        le=10,
    )
    alpha: float = setting(
        0.95,
        "Caution",
        "A restart prefers a plan whose ψ reaches a bar that rises to this. 0 turns it off.",
        symbol="αᵣ",
        ge=0,
        le=1,
    )
    sample_schedule: Growth = setting(
        "geometric",
        "Sample schedule",
        "Geometric is scale × growth^k; polynomial is scale × k^growth.",
        advanced=True,
    )
    sample_scale: float = setting(
        8, "Sample scale", "About the size of the first sample.", advanced=True, gt=0, le=1e9
    )
    restart_schedule: Growth = setting(
        "polynomial",
        "Restart schedule",
        "Polynomial is scale × r^growth; geometric is scale × growth^r.",
        advanced=True,
    )
    restart_scale: float = setting(
        500, "Restart scale", "About the budget of the first restart.", advanced=True, gt=0, le=1e12
    )
    alpha_lag: float = setting(
        0.65,
        "Caution lag",
        "How slowly the bar rises: αᵣ = α × (1 − α₀^(r+1)).",
        symbol="α₀",
        advanced=True,
        ge=0,
        le=1,
    )
    early_quantile: float = setting(
        1.0,
        "End restarts early",
        "End a restart once its plan beats its neighbours with this certainty. 1 turns it off.",
        symbol="p",
        advanced=True,
        ge=0.5,
        le=1,
    )
    call_limit: int = call_limit_setting()

    @property
    def sample_size(self) -> Schedule:
        """m_k"""
        return Schedule(self.sample_schedule, self.sample_scale, self.sample_growth)

    @property
    def restart_budget(self) -> Schedule:
        """b_r"""
        return Schedule(self.restart_schedule, self.restart_scale, self.restart_growth)

    def reporting_threshold(self, restart: int) -> float:
        """α_r"""
        return self.alpha * (1 - self.alpha_lag ** (restart + 1))

    def advice(self) -> Mapping[str, str]:
        advice = {}
        if self.delta >= 0.5:
            advice["delta"] = (
                "From ½ up, the leeway shrinks as fast as the noise, so a best plan right on "
                "its limit keeps being rejected. The theory needs 0 < δ < ½."
            )
        elif self.delta == 0:
            advice["delta"] = (
                "At 0 the leeway never shrinks, so plans that miss a target keep being accepted. "
                "The theory needs 0 < δ < ½."
            )
        if not self.sample_size.grows:
            advice["sample_growth"] = (
                "The sample never grows, so the noise never fades. The theory needs more than 1 "
                "(geometric) or more than 0 (polynomial)."
            )
        if not self.restart_budget.grows:
            advice["restart_growth"] = (
                "Restarts never get longer, so none becomes reliable. The theory needs more than "
                "0 (polynomial) or more than 1 (geometric)."
            )
        elif self.restart_schedule == "geometric":
            advice["restart_growth"] = (
                "Geometric budgets leave few restarts. Polynomial growth near 1 converges faster."
            )
        if self.alpha == 1:
            advice["alpha"] = "No plan is ever certain. The theory needs α below 1."
        if self.alpha_lag in (0, 1):
            advice["alpha_lag"] = "The bar stays flat. It rises only when α₀ is between 0 and 1."
        if self.early_quantile < 1 and self.alpha == 0:
            advice["early_quantile"] = (
                "With no caution, restarts may end early on plans that miss their targets."
            )
        return advice

    def formulas(self) -> Mapping[str, str]:
        adapted = f"δ = ln(σ̂ / −ĥ) / ln mₖ, from {LEAST_DELTA} to {MOST_DELTA}"
        return {
            "delta": "A target passes if ĥ ≤ ε = σ̂ / mₖ^δ",
            "adaptive_delta": adapted if self.adaptive_delta else f"δ = {self.delta:g}",
            "sample_growth": f"mₖ = {self.sample_size.formula('k')}",
            "restart_growth": f"bᵣ = {self.restart_budget.formula('r')}",
            "alpha": f"αᵣ = {self.alpha:g} · (1 − {self.alpha_lag:g}^(r+1))",
        }

    def previews(self) -> Mapping[str, Chart]:
        return {
            "delta": preview("Iteration k", "ε / σ", lambda k: self.sample_size(k) ** -self.delta),
            "sample_growth": preview("Iteration k", "mₖ", self.sample_size),
            "restart_growth": preview("Restart r", "bᵣ", self.restart_budget),
            "alpha": preview("Restart r", "αᵣ", self.reporting_threshold, terms=15),
        }
