"""The shortest .config that shows a defect."""

from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.cnf.encoder import Encoder
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option, Select, conditions_without
from configurator.model.user_values import UserValues
from configurator.reasoning.lint.findings import Defect, Witness
from configurator.reasoning.lint.prover import edits_from_nothing
from configurator.reasoning.lint.queries import CHECKS
from configurator.reasoning.sat.optimizer import Optimizer
from configurator.reasoning.sat.solver import Deadline

_ATTEMPTS = 20


def find_witness(model: Model, defect: Defect, deadline: Deadline) -> tuple[Witness, Configuration] | None:
    """With what conf makes of it. None if the evaluator confirms none of the solver's proposals."""
    option = model.options[defect.name]
    inputs = edits_from_nothing(model)
    encoder = Encoder(model, inputs, {})
    encoder.circuit.require(CHECKS[defect.kind].question(encoder, option, defect).shown_by)
    encoder.signal("y")  # finishes the old choices that the question met
    edits = {edit: (name, text) for name, texts in inputs.variables.items() for text, edit in texts.items()}
    optimizer = Optimizer(encoder.circuit)
    for edit in edits:
        optimizer.penalize(edit, 1)
    for _ in range(_ATTEMPTS):
        solved = optimizer.cheapest(deadline)
        if solved is None:
            break
        solution = solved[1]
        made = sorted((edits[edit] for edit in edits if edit in solution), key=model.edit_order)
        configuration = as_conf_writes(Configuration(model, UserValues(model, made)))
        if _shows(configuration, option, defect):
            lines = [dotconfig.line_for(model, name, text)[:-1] for name, text in made]
            return Witness(made, lines), configuration
        encoder.circuit.require(*(-edit if edit in solution else edit for edit in edits))
    return None


def _shows(configuration: Configuration, option: Option, defect: Defect) -> bool:
    if isinstance(defect.rule, Select):
        return configuration.unmet(
            option, configuration.promoted(option, configuration.strength(defect.rule))
        )
    members = (configuration.model.options[name] for name in option.members)
    return bool(configuration.visibility(option)) and not any(
        configuration.all_of(conditions_without("choice mode", prompt.conditions))
        for each in members
        for prompt in each.prompts
    )
