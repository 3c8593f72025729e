from app import notices


def test_a_checkout_lists_what_it_runs_on_with_the_texts():
    text = notices.third_party_notices()
    listed = {line.split()[0].lower() for line in text.split("\n\n")[1].splitlines()}
    assert {"python", "qt", "numba", "llvmlite", "numpy", "markupsafe", "shiboken6"} <= listed
    assert not {"pytest", "simlattice"} & listed
    for words in ("GNU LESSER GENERAL PUBLIC LICENSE", "NumPy Developers", "LLVM", "Anaconda"):
        assert words in text
    assert "not stated" not in text


def test_the_packaged_app_shows_what_its_build_wrote(tmp_path, monkeypatch):
    monkeypatch.setattr(notices, "BUILT", tmp_path / "notices.txt")
    notices.BUILT.write_text(notices.notices_for(["simpy"], [("libq6", "© Q")]), encoding="utf-8")
    assert notices.third_party_notices().endswith("© Q\n")
