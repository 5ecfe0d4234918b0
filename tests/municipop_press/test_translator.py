"""Texts that code shows, and what a translation may not change."""

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from municipop_press import catalogue
from municipop_press.translator import Translator

ENTRIES = {
    "Total": "Soma",
    "error": "erro",
    "Median error": "Erro mediano",
    "{1} and {2}": "{1} e {2}",
    "{1} others": "outros {1}",
    "{1} to {2}": "{1} a {2}",
    "{1} lost {2} of its people.": "{2} dos moradores deixaram {1}.",
    "Check the census.": "Confira o censo.",
}


@pytest.mark.parametrize(
    ("english", "portuguese"),
    [
        ("−59,653.25", "−59.653,25"),
        ("1.5M", "1,5M"),
        ("−0.5 to 1,000", "−0,5 a 1.000"),
        ("Median error (5.7%)", "Erro mediano (5,7%)"),
        ("Median\nerror", "Erro\nmediano"),
        ("Natal, São José do Seridó and 3 others", "Natal, São José do Seridó e outros 3"),
        ("Caicó: zone 1.5 lost 2.5% of its people. Check the census.", None),
        ("Total lost 2.5% of its people.", "2,5% dos moradores deixaram Soma."),
        ("Version 0.1.0, 2030,2040", "Version 0.1.0, 2030,2040"),
        ("the road to the coast", "the road to the coast"),  # a short entry is no licence
        ("Total error", "Total error"),  # nor are two known words
    ],
)
def test_a_text_is_matched_with_its_template(english, portuguese):
    translated = Translator("pt", ENTRIES, ["zone 1.5"])(english)
    if portuguese:
        assert translated == portuguese
    else:
        assert "2,5% dos moradores" in translated and "zone 1.5. Confira o censo." in translated


@pytest.mark.parametrize("name", ["Total", "1.200", "Trinidad and Tobago"])
def test_a_users_name_passes_untouched(name):
    translate = Translator("pt", ENTRIES, [name])
    assert translate(name) == name and translate(f"Natal and {name}") == f"Natal e {name}"


@given(st.decimals(-(10**9), 10**9, places=2).filter(bool))
def test_numbers_come_out_as_babel_writes_them(x):
    assert Translator("pt", {})(f"{x:,.2f}") == format_decimal(x, "#,##0.00", "pt_BR")


CELL = """(top)=
## The {eval}`n` of {cite:t}`a`, in {ref}`that <there>`

$$ x = 0.5 \\text{ if low} $$ (eq-x)

```{exercise} Title
:label: ex-a
Words.
```

```python
code()
```"""


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("The", "Os", None),
        ("that <", "aquilo <", None),
        ("if low", "se baixo", None),
        ("Title", "Título", None),
        ("`n`", "`m`", "expressions"),
        ("`a`", "`b`", "references"),
        ("<there>", "<lá>", "references"),
        ("0.5", "0.6", "equations"),
        ("(eq-x)", "", "labels"),
        ("ex-a", "ex-b", "labels"),
        ("{exercise}", "{exercício}", "directives"),
        ("code()", "código()", "code"),
        ("## ", "# ", "headings"),
        ("Words", "{1}", "placeholders"),
    ],
)
def test_a_translation_keeps_all_but_the_words(old, new, fault):
    found = catalogue.faults(CELL, CELL.replace(old, new))
    assert [text.split()[1] for text in found] == ([fault] if fault else [])


def test_a_page_is_cut_into_blocks_and_only_those_with_words_need_an_entry():
    worded = [
        "(a)=\n# Title",
        "````{note}\nOne.\n\n```text\nx\n\ny\n```\n````",
        "Term\n: Meaning.\n\n  More.",
        "```{exercise} Only a title\n:label: ex-a\n```",
    ]
    wordless = [
        "```bash\nmake book\n\nmake test\n```",
        "$$\nx\n\n= \\alpha\n$$ (eq-a)",
        "{{ commands }}",
        "```{solution-start} ex-a\n:class: dropdown\n```",
        "```{bibliography}\n:all:\n```",
        "## `data`",
    ]
    blocks = catalogue.blocks("\n\n".join([*worded, *wordless]) + "\n")
    assert blocks == [*worded, *wordless] and list(filter(catalogue.has_words, blocks)) == worded
