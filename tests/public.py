"""What a user of `import safe_equilibrium as se` meets, under the names that the reference gives it."""

import dis
import inspect
import pkgutil
from functools import cached_property

import safe_equilibrium as se

RESULTS = [
    "core.equilibrium.Equilibrium",
    "core.verify.Verdict",
    "solvers.maximin.Maximin",
    "analysis.path.Path",
    "analysis.path.Stretch",
    "analysis.observed.ObservedPath",
    "solvers.commitment.result.Commitment",
    "analysis.segments.Segment",
    "analysis.responses.SafeResponse",
    "analysis.sensitivity.Sensitivity",
    "analysis.schedule.Schedule",
    "analysis.marginal.MarginalValue",
    "analysis.marginal.UnitValue",
    "analysis.choices.Choice",
    "analysis.evaluation.Evaluation",
    "learning.logs.Log",
    "learning.fit.Fit",
    "learning.backtest.Backtest",
    "reporting.Report",
    "reductions.RoleGame",
    "reductions.PpadGame",
]
# Of a result, everything is for users but these, which serve the package's own modules.
INTERNAL = {
    "Equilibrium": "hostility_of",
    "Verdict": "roles plans mixed side strategies",
    "Path": "question covering safest_at",
    "ObservedPath": "safest_at",
    "Segment": "ends verdict_at holds",
    "Schedule": "tables remarks lines pages",
    "Sensitivity": "findings",
    "MarginalValue": "cautions",
    "RoleGame": "roles",
    "Log": "records count index",
    "Fit": "exact_eps hostility is_about",
}
# The other classes have much that only solvers use, so what is for users is listed.
FOR_USERS = {
    "BaseGame": "kind players title payoffs notes is_zero_sum gains to_fields expected_payoffs",
    "Game": "payoffs exact_payoffs shape strategies",
    "Tree": "node_count perfect_recall infosets decision chance",
    "SecurityGame": "targets guards resources at_least at_most effectiveness may_abstain stated",
    "Resource": "name count routes",
    "BayesianGame": "types",
    "Learner": "strategy worst_case risk eps model rounds budget value earned guarantee game me",
    "Method": "name approximate exact supports search",
}


def find(path):
    return pkgutil.resolve_name(f"safe_equilibrium.{path}")


def is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def is_result(thing):
    return thing in map(find, RESULTS)


def fields(result):
    """A result's fields, declared or set by `__init__`, and then its properties."""
    names = [name for kind in reversed(result.__mro__) for name in inspect.get_annotations(kind)]
    if inspect.isfunction(result.__init__):
        names += [
            step.argval for step in dis.get_instructions(result.__init__) if step.opname == "STORE_ATTR"
        ]
    names += dict(inspect.getmembers(result, lambda member: isinstance(member, property | cached_property)))
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def members(kind):
    """The names of the fields, properties and methods of a class that are for users.

    That includes any method whose docstring has sections, since the reference shows it.
    """
    own = {name: getattr(kind, name) for name in vars(kind) if not name.startswith("_")}
    shown = [name for name, member in own.items() if is_method(member) and "---\n" in (member.__doc__ or "")]
    if not is_result(kind):
        return [*FOR_USERS.get(kind.__name__, "").split(), *shown]
    methods = [name for name, _ in inspect.getmembers(kind, inspect.isfunction) if not name.startswith("_")]
    internal = ["blocks", "deployment_blocks", *INTERNAL.get(kind.__name__, "").split()]
    internal.append("to_latex")  # which has one entry for all
    return [name for name in [*fields(kind), *methods] if name not in internal or name in shown]


def calls_and_classes():
    """All of `se.__all__`, with each module's own names in place of the module, and the results."""
    found = {}
    for name in se.__all__:
        thing = getattr(se, name)
        if inspect.ismodule(thing):
            found |= {f"{name}.{inner}": getattr(thing, inner) for inner in thing.__all__}
        else:
            found[name] = thing
    found |= {result.__name__: result for result in map(find, RESULTS) if result not in found.values()}
    return {
        name: thing for name, thing in found.items() if inspect.isfunction(thing) or inspect.isclass(thing)
    }


def class_methods():
    """The methods for users, under names like `Path.at`."""
    return {
        f"{name}.{member}": getattr(kind, member)
        for name, kind in calls_and_classes().items()
        if inspect.isclass(kind)
        for member in members(kind)
        if is_method(getattr(kind, member, None))
    }


def solvers():
    """The built-in methods, under names like `method="pivot"`."""
    registry = find("solvers.method.METHODS")
    built_in = find("solvers.methods").__name__
    return {f'method="{name}"': kind for name, kind in registry.items() if kind.__module__ == built_in}


def entries():
    """Everything that has an entry in the reference."""
    return calls_and_classes() | class_methods() | solvers() | {"to_latex": se.Game.to_latex}
