"""Layouts whose names say whose each value is, and what settles the equation."""

import pytest

from coexist_core import InputError, field_data
from coexist_core.field_data import Source
from coexist_core.field_data.examples import ALL_TEMPLATES

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

EXPECTED = {
    "lambda1": 100,
    "lambda2": 80,
    "alpha11": 1,
    "alpha12": 0.2,
    "alpha21": 0.3,
    "alpha22": 0.5,
}
NUMBERS = "100,80,1,0.2,0.3,0.5"
WIDE = "species,lambda,A,B\nA,100,1,0.2\nB,80,0.3,0.5\n"
RATES = "sp,lambda\nA,100\nB,80"


def pairs(*contents, names="abc", **options):
    sources = (Source(f"{n}.csv", c.encode()) for n, c in zip(names, contents, strict=False))
    return field_data.pairs(*sources, runs=1, **{"model": "beverton-holt"} | options)


def summary(header, names, form="{name},{value}"):
    cells = zip(names.split(), NUMBERS.split(","), strict=True)
    return "\n".join([header, *(form.format(name=n, value=v) for n, v in cells)])


FORMS = [
    [f"species1,species2,λ₁,λ₂,α11,α12,α21,α22\nA,B,{NUMBERS}"],
    ["sp2,sp1,a22,a21,a12,a11,lambda2,lambda1\nA,B,1,0.2,0.3,0.5,100,80"],
    [f"focal,competitor,lambda_i,lambda_j,alpha_ii,alpha_ij,alpha_ji,alpha_jj\nA,B,{NUMBERS}"],
    [f"spA,spB,lambdaA,lambdaB,alphaAA,alphaAB,alphaBA,alphaBB\nAsh,Box,{NUMBERS}"],
    [f"lambda_Ash,lambda_Box,alpha_Ash_Ash,alpha_Ash_Box,alpha_Box_Ash,alpha_Box_Box\n{NUMBERS}"],
    [f"A.lambda,B.lambda,A.intra,A.inter,B.inter,B.intra\n{NUMBERS}"],
    [f"Ar_line,Br_line,Ar_lambda,Br_lambda,Ar_intra,Ar_inter,Br_inter,Br_intra\n1,1,{NUMBERS}"],
    [f"sp1,sp2,replicate,r1,r2,lambda1,lambda2,a11,a12,a21,a22\nA,B,1,4.6,4.4,{NUMBERS}"],
    ["sp1,sp2,a11,a12,a21,a22\nA,B,1,0.2,0.3,0.5", RATES],
    [
        summary(
            '"","mean","se_mean","sd","2.5%","25%","75%","97.5%","Rhat"',
            "lambda[1] lambda[2] alpha[1,1] alpha[1,2] alpha[2,1] alpha[2,2]",
            '"{name}",{value},0,1,0.01,0.1,150,200,1',
        )
        + '\n"lp__",-5,0,1,-9,-7,-4,-2,1'
    ],
    [
        summary(
            "variable,median,mad,q5,q95",
            "lambda.1 lambda.2 alpha.1.1 alpha.1.2 alpha.2.1 alpha.2.2",
            "{name},{value},1,0.01,200",
        )
    ],
    [
        summary(
            "species,term,Estimate,Est.Error,l-95% CI,u-95% CI",
            "A,b_lambda_Intercept B,b_lambda_Intercept A,b_alphaii_Intercept "
            "A,b_alphaij_Intercept B,b_alphaij_Intercept B,b_alphaii_Intercept",
            "{name},{value},1,0.01,200",
        )
    ],
    [
        summary(
            "focal,parameter,competitor,estimate",
            "A,lambda,NA B,lambda, A,alpha,A A,alpha,B B,alpha,A B,alpha,B",
        )
    ],
    [summary("species,parameter,value", "A,lambda B,lambda A,A A,B B,A B,B")],
    [summary("sp1,sp2,parameter,value", "lambda1 lambda2 a11 a12 a21 a22", "A,B,{name},{value}")],
    [
        summary(
            "species,parameter,value",
            "Poa_a,lambda Poa_b,lambda Poa_a,alpha_intra Poa_a,alpha_poa_b Poa_b,alpha_poa_a "
            "Poa_b,alpha_intra",
        )
    ],
    [
        ",Estimate\nlambda,100\nalpha_A,1\nalpha_B,0.2",
        ",Estimate\nlambda,80\nalpha_A,0.3\nalpha_B,0.5",
    ],
    ["species,lambda,A,B\nA,100,1,0.2", "species,lambda,A,B\nB,80,0.3,0.5"],
    ["B,A\n0.5,0.3\n0.2,1", RATES],
    ['"","A","B"\n"1",1,0.2\n"2",0.3,0.5', RATES],
    [",A11,A22\nA11,1,0.2\nA22,0.3,0.5", "sp,lambda\nA11,100\nA22,80"],
    [",r1,r2\nr1,1,0.2\nr2,0.3,0.5", "sp,lambda\nr1,100\nr2,80"],
    ["lambda,A,B\n100,1,0.2\n80,0.3,0.5"],
    [",A,B\nA,1,0.2\nB,0.3,0.5", "species_name,species_code,lambda\nAsh,A,100\nBox,B,80"],
]


@pytest.mark.parametrize("files", FORMS)
def test_each_value_reaches_its_place(files):
    table = pairs(*files, names="ab").table()
    assert {name: table[name].tolist() for name in EXPECTED} == {
        n: [v] for n, v in EXPECTED.items()
    }
    swapped = pairs(*files, swap=True).table()
    assert (swapped["alpha12"][0], swapped["alpha11"][0], swapped["lambda1"][0]) == (0.3, 1, 100)


def test_only_the_listed_pairs_are_judged_each_with_its_own_values():
    pair, parameter = (
        field_data.pairs(each.source, model="beverton-holt") for each in ALL_TEMPLATES[-2:]
    )
    table = pair.table()
    assert (table["species1"], table["species2"]) == (["Clover", "Daisy"], ["Grass", "Grass"])
    assert (table["lambda2"].tolist(), table["alpha22"].tolist()) == ([390, 420], [0.11, 0.12])
    assert parameter.table()["rho"][0] == table["rho"][1]
    assert not pair.warnings + parameter.warnings


def test_replicates_are_treatments_unless_they_are_called_draws():
    text = "sp1,sp2,replicate,r1,r2,lambda1,lambda2,a11,a12,a21,a22\n"
    text += f"A,B,1,0.5,0.4,{NUMBERS}\nA,B,2,0.7,0.1,{NUMBERS}\n"
    assert pairs(text).table()["group"] == ["1", "2"]
    result = pairs(text, columns={"replicate": "draw"}, model="lotka-volterra")
    assert (result.table()["lambda1"][0], result.table()["p_coexistence"][0]) == (0.6, 0.5)
    assert "Lotka–Volterra uses r" in result.assumptions[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            f"lambda1,lambda2,a11,a12,a21,a22\n{NUMBERS}\n9{NUMBERS}",
            "given twice.*add a column “treatment” or “draw”",
        ),
        (
            "parameter,mean\nlambda,3\nalpha_X,1\nalpha_Y,1",
            "whose parameters these are. Add a column “species”",
        ),
        ("A,B\n1,0.2\n0.3,0.5\n0.1,0.1", "one row for each heading"),
        ("A,B\n1,0.2\n0.3", "row 3 has 1 cells"),
    ],
)
def test_what_cannot_be_placed_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        pairs(text)


def test_a_garbled_cell_in_a_lone_pair_is_named():
    result = pairs("sp1,sp2,lambda1,lambda2,a11,a12,a21,a22,g_source\nA,B,9,8,#REF!,1,1,1,lab")
    assert "A on itself is “#REF!”" in result.table()["note"][0]


def test_parameters_that_are_not_the_models_are_named():
    (text,) = FORMS[13]
    assert "“log_lambda” and “sigma”" in pairs(f"{text}\nA,log_lambda,4.6\nA,sigma,2").warnings[0]


def test_a_ricker_r_is_the_logarithm_of_lambda():
    result = pairs("species,r,A,B\nA,1,1,0.2\nB,-0.5,0.3,0.5\n", model="ricker")
    assert result.table()["eta2"] == pytest.approx([0.60653066])
    assert "exp(r)" in result.assumptions[0]
