"""The paper's asymptotic theory: covariance kernels, their eigenvalues, and the limit law of D."""

from .kernels import covariance, efficient_covariance, estimator_covariance, influence
from .null import limit_distribution

__all__ = ["covariance", "efficient_covariance", "estimator_covariance", "influence", "limit_distribution"]
