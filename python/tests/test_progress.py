import sys

from finde._progress import display_for

MESSAGES = [
    {"type": "progress", "text": "0/2 trials done", "done": 0.5, "total": 2},
    {"type": "progress", "text": "0/2 trials done", "done": 0.9, "total": 2},
    {"type": "notice", "text": "diverged: seed 1"},
    {"type": "progress", "text": "1/2 trials done", "done": 1.5, "total": 2},
]


def shown(capsys, progress=True):
    display = display_for(progress)
    for message in MESSAGES:
        display.receive(message)
    display.close()
    return capsys.readouterr().err


def test_a_log_gets_a_line_when_a_trial_ends(capsys):
    assert shown(capsys).splitlines() == ["0/2 trials done", "diverged: seed 1", "1/2 trials done"]


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)

    text = shown(capsys)

    assert "75%|" in text
    assert "diverged: seed 1\n" in text


def test_it_can_be_turned_off(capsys):
    assert shown(capsys, progress=False) == ""
