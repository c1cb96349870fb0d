"""The models, by field."""

from benchmarks.audit.textbook.models import (
    communities,
    epidemiology,
    evolution,
    microbiology,
    noise,
    populations,
    predation,
)

FIELDS = {
    "populations": populations.MODELS,
    "communities": communities.MODELS,
    "predation": predation.MODELS,
    "evolution": evolution.MODELS,
    "epidemiology": epidemiology.MODELS,
    "microbiology": microbiology.MODELS,
    "noise": noise.MODELS,
}
MODELS = [model for models in FIELDS.values() for model in models]
