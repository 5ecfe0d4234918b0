def test_the_guide_runs_without_the_sources_and_says_what_is_missing(
    run_chapter, monkeypatch, tmp_path
):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "")
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))
    found = run_chapter(
        "own_data",
        edits={'mine = "SIM07"': 'mine = "SIM21"'},
        then="print(aware[mine] > 1.1 * unaware[mine], refusals)",
    )
    assert found.startswith("True")
    assert "census2022" in found
