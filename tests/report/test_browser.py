"""The pages, in a real browser."""

import os
import shutil

import pytest
from support.grammars import write_grammar
from support.treebanks import analysed

from tfs import Location, lfg
from tfs.example import copy_example
from tfs.report import survey, write_report

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
expect = playwright.expect
expect.set_options(timeout=30_000)

MARKUP = "</script><img src=x onerror=alert(1)><b>&amp;"


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    with playwright.sync_playwright() as driver:
        program = next(found, None) or shutil.which(driver.chromium.executable_path)
        if program is None:
            pytest.skip("no Chromium was found")
        # Chromium does not start with the sanitizers' runtime preloaded.
        environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
        yield driver.chromium.launch(executable_path=program, env=environment)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page has an error, or asks for anything else."""
    page = browser.new_page(offline=True)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda asked: asked.is_navigation_request() or faults.append(asked.url))

    def open_page(path, address=""):
        page.goto(path.as_uri() + address)
        expect(page.locator("main h2:visible").first).to_be_visible()
        return page

    yield open_page
    page.close()
    assert not faults


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    copy_example(folder)
    write_report(folder / "example", folder / "report.html", testsuite=folder / "example.txt")
    return folder / "report.html"


def heading(page):
    return page.locator(".detail h2:visible")


def drawn(page, selector=""):
    return page.locator(f".hierarchy .node{selector} text")


def test_search_then_follow_a_reason_to_its_instance_by_keyboard(visit, example):
    page = visit(example)
    page.keyboard.press("/")
    page.keyboard.type("third-pl")
    expect(page.get_by_role("option").locator(".name")).to_have_text(["third-plural"])
    page.keyboard.press("Enter")
    expect(heading(page)).to_have_text("third-plural")
    reasons = page.locator(".reasons li")
    expect(reasons.first).to_contain_text("is the meet of")
    expect(reasons.filter(has_text="dog")).to_contain_text("at KEY.ARG0.PERNUM")

    dog = page.locator(".reasons").get_by_role("link", name="dog")
    for _ in range(page.locator(".reasons a").all_text_contents().index("dog") + 1):
        page.keyboard.press("Tab")
    expect(dog).to_be_focused()
    page.keyboard.press("Enter")
    expect(heading(page)).to_have_text("dog")
    expect(page.locator(".detail:visible .avm")).to_contain_text('"_dog_n_rel"')
    page.go_back()
    expect(heading(page)).to_have_text("third-plural")


def test_the_hierarchy_shows_statuses_and_glb_types(visit, example):
    page = visit(example, "#types/modifier")
    expect(drawn(page, ".centre")).to_have_text("modifier")
    expect(drawn(page, ".glb")).to_have_count(0)
    page.get_by_label("glb types").check()
    expect(drawn(page, ".glb.required")).to_have_count(1)
    expect(drawn(page, ".generalisation")).to_have_text(["avm"])
    page.get_by_label("glb types").uncheck()
    expect(drawn(page, ".glb")).to_have_count(0)
    below = {"adjective", "adposition", "adverb"}
    assert set(drawn(page).all_text_contents()) == {"*top*", "avm", "head", "modifier", *below}
    expect(page.locator(".hierarchy .edge")).to_have_count(6)

    page.locator(".node.centre").focus()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(drawn(page, ".centre")).to_have_text("head")
    expect(page.locator(".node.centre")).to_be_focused()
    assert sorted(drawn(page, ".dead").all_text_contents()) == ["classifier", "complementiser"]


def test_removed_types_have_the_core_apart(visit, example):
    page = visit(example, "#removed")
    core, own = (page.locator(".card", has_text=name) for name in ("Shared core", "own"))
    assert "classifier" in core.locator(".chip").all_text_contents()
    assert "classifier" not in own.locator(".chip").all_text_contents()
    own.get_by_role("link", name="dative", exact=True).click()
    expect(page.locator(".reasons")).to_contain_text("Only dead types name it: indirect-object")


def test_a_matrix_shows_lists_and_shared_values(visit, example):
    page = visit(example, "#types/head-first")
    page.get_by_label("Unconstrained features too").check()
    top = page.locator(".avm > .matrix > .arcs")

    def tags(feature):
        value = top.locator(f'> .feature:text-is("{feature}") + .value')
        return value.locator("> .tag, > .value > .tag").all_text_contents()

    assert len(tags("ARGS")) == 2
    assert tags("ARGS") == tags("HEAD-DTR") + tags("OTHER-DTR")


def test_the_suite_has_trees_mrss_and_unused_entries(visit, example):
    page = visit(example)
    expect(page.locator(".tile", has_text="Coverage")).to_contain_text("28 of 28")
    page.get_by_text("Entries that no item uses").click()
    expect(page.get_by_role("option").locator(".name")).to_have_text(["this", "hungry", "often"])
    page.keyboard.press("6")
    page.keyboard.press("/")
    page.keyboard.type("telescope")
    page.keyboard.press("Enter")
    expect(page.locator(".tree .words")).to_have_text(
        ["I", "saw", "the", "fox", "with", "a", "telescope"]
    )
    expect(page.locator(".mrs")).to_contain_text("_telescope_n_rel")
    attachments = set()
    for reading in "12":
        page.get_by_role("combobox", name="Reading").select_option(label=reading)
        attachments |= set(page.locator(".tree .rule").all_text_contents())
    assert {"noun-modifier", "verb-modifier"} <= attachments


def test_a_long_list_and_a_wide_hierarchy_are_drawn_in_part(visit, tmp_path):
    types = "".join(f"t{n:03} := sign.\n" for n in range(500))
    write_report(write_grammar(tmp_path / "wide", types=types), tmp_path / "wide.html")
    page = visit(tmp_path / "wide.html", "#types/sign")
    assert page.locator(".row").count() < 50
    before = drawn(page).count()
    assert before < 20
    page.locator(".node.stub").click()
    expect(drawn(page)).to_have_count(before + 60)
    page.keyboard.press("Escape")
    page.keyboard.press("End")
    expect(heading(page)).to_have_text("t499")
    expect(page.locator(".row[aria-selected=true]")).to_be_in_viewport()


def test_markup_stays_text(visit, tmp_path):
    name = "a?b%20{{7*7}}"
    grammar = write_grammar(
        tmp_path / "<b>&amp;",
        types=f'{name} := sign """{MARKUP}""".\n{name} := sign """{MARKUP}""".\n',
        lexicon=f'word := {name} & [ STEM < "go" >, CAT "{MARKUP}" ].\n',
    )
    (tmp_path / "suite.txt").write_text(f"{MARKUP}\n")
    write_report(grammar, tmp_path / "report.html", testsuite=tmp_path / "suite.txt")
    page = visit(tmp_path / "report.html", "#instances/lex-entry:word")
    expect(page.locator("h1")).to_have_text("<b>&amp;")
    expect(page.locator(".avm")).to_contain_text(MARKUP)
    page.locator(".chip").click()
    expect(heading(page)).to_have_text(name)
    expect(page.locator(".docstring:visible")).to_have_text(MARKUP)
    page.keyboard.press("5")
    expect(page.locator(".page .finding pre").first).to_contain_text(MARKUP)
    page.keyboard.press("6")
    expect(heading(page)).to_have_text(MARKUP)
    expect(page.locator("img, b")).to_have_count(0)


def test_a_survey_can_be_searched_and_keeps_markup_as_text(visit, tmp_path):
    for name, root in (("<b>one", "used"), ("two", "sign")):
        types = "used := sign.\nspare := sign.\n"
        write_grammar(tmp_path / "all" / name, types=types, roots=f"root := {root}.\n")
    (tmp_path / "kinds.csv").write_text(f"spare,{MARKUP.replace(';', '')}\n")
    result = survey(tmp_path / "all", core=["types.tdl"], categories=tmp_path / "kinds.csv")
    (tmp_path / "survey.html").write_text(result.to_html(), encoding="utf-8")
    page = visit(tmp_path / "survey.html")
    expect(page.locator("img, b")).to_have_count(0)
    page.keyboard.press("/")
    page.keyboard.type("<b>one")
    expect(page.locator("#types tbody th:visible")).to_have_text(["used"])


def test_a_failing_item_has_its_gloss_and_its_explanation(tmp_path, visit):
    grammar = copy_example(tmp_path)[0]
    rows = f"sentence\tgloss\tphenomena\nthe mice sleeps\t{MARKUP}\tagreement\n"
    (tmp_path / "s.tsv").write_text(rows)
    figures = write_report(grammar, tmp_path / "r.html", testsuite=tmp_path / "s.tsv")
    page = visit(tmp_path / "r.html")
    expect(page.get_by_role("row", name="agreement")).to_contain_text("0 of 1")
    required = page.locator("a.tile", has_text="Required").locator("strong")
    expect(required).to_contain_text(str(figures["required_types"]))
    page = visit(tmp_path / "r.html", "#suite/1")
    expect(page.locator("article:visible")).to_contain_text(MARKUP)
    expect(page.locator("pre.explanation")).to_contain_text("fails at")
    expect(page.locator("pre.explanation")).not_to_contain_text(str(tmp_path))


def test_pointing_at_a_node_lights_its_fstructure(visit, tmp_path):
    analysis = analysed("(S (NP-SBJ (NN <b>owl)) (VP (MD can) (VP (VB hunt))))")
    (html,) = lfg.render([lfg.Result(Location("t", 1), [analysis])], "html")
    (tmp_path / "page.html").write_text(html, encoding="utf-8")
    page = visit(tmp_path / "page.html")
    page.get_by_text("NP-SBJ").hover()
    expect(page.locator("dl.linked")).to_contain_text("'<b>owl'")
    expect(page.locator(".tag.linked")).to_have_count(2)
