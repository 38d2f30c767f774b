"""What the release b4ad402 offered. Add to these lists at a release, and take nothing out."""

import inspect

import pytest

import wiener_kernel as wk

# Those before the star may be given by position.
ARGUMENTS = {
    "check": "bound * coverage sampling noise ridge assume sides allowance seed effort strict "
    "program kernels time_limit threads progress",
    "audit": "study * bounds trials seed threads progress",
    "reproduce": "* bounds preset strategy runs steps seed allowance guaranteed threads progress",
    "predict": "study data at * bound threads progress",
    "suggest": "study data * bound threads progress",
    "init": "data output * input kernel threads progress",
    "Implementation": "intervals kernels *",
    "Model": "B R lambda_ delta N kernel_type sd lengthscale *",
    "Optimizer": "study data * bound threads progress",
}
ATTRIBUTES = {
    wk: "BoundLike StudyLike EvidenceWarning GuaranteeWarning StudyWarning ModelRefutedError __version__",
    wk.Model: "kernel",
    wk.Optimizer: "ask tell data",
    wk.Symbols: "B R lambda_ delta L D N log_det gamma pi k_xx k_max sd_gp sd_wk q_norm b",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_each_call_still_takes_its_arguments(name):
    positions, keywords = (part.split() for part in ARGUMENTS[name].split("*"))
    signature = inspect.signature(getattr(wk, name))
    assert list(signature.bind(*positions, **dict.fromkeys(keywords)).arguments)[: len(positions)] == positions


def test_each_name_is_still_there():
    assert [name for owner, names in ATTRIBUTES.items() for name in names.split() if not hasattr(owner, name)] == []
