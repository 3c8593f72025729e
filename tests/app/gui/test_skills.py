"""Queues and teams are set in the window, in a grid of teams against queues."""

from PySide6.QtWidgets import QApplication

from tests.app.gui.user import EXAMPLES, wait, words


def open_dialog(user):
    user.click(user.field("problem", "teams").editor.edit)
    return user.front


def test_a_tables_queues_are_offered_and_the_grid_sets_skills(user):
    user.open("call-centre")
    user.window.document.edit("problem", "calls", {"file": str(EXAMPLES / "languages.csv")})
    dialog = open_dialog(user)
    wait(lambda: len(dialog.draft.teams) == 3)
    user.click("Add a team")
    user.type(dialog.teams.editors[-1]["name"], "Both")
    user.type(dialog.teams.editors[-1]["wage"], "1.1")
    both, (english, french, _) = dialog.draft.teams[-1], dialog.draft.queues
    user.choose(dialog.teams.priorities[both, english], "1st")
    user.choose(dialog.teams.priorities[both, french], "1st")
    assert dialog.teams.priorities[both, english].currentText() == "2nd"
    user.type(dialog.queues.editors[1]["min_service_level"], "90")
    user.click("Move team 4 up")
    user.click("Use these")
    problem = user.window.document.study().problem
    assert [team.name for team in problem.teams] == ["English", "French", "Both", "German"]
    assert (problem.teams[2].serves, problem.teams[2].wage) == (("French", "English"), 1.1)
    assert problem.queues[1].min_service_level == 0.9


def test_skills_follow_a_renamed_queue_and_a_gap_is_named(user):
    user.open("languages")
    before, dialog = user.content, open_dialog(user)
    user.type(dialog.queues.editors[2]["name"], "Dutch")
    assert dialog.draft.rows()["teams"][4]["serves"] == ["Dutch", "English"]
    user.click("Remove team 5")
    user.click("Remove team 3")
    user.click("Use these")
    assert 'No team serves the queue "Dutch"' in words(dialog)
    user.click("Add a team")
    user.type(dialog.teams.editors[-1]["name"], "New")
    user.click("Use these")
    assert 'Team 4. Team "New" has no skills' in words(dialog)
    user.click("Cancel")
    assert user.content == before


def test_a_queue_takes_a_table_of_its_own_and_a_team_its_own_speed(user):
    user.open("languages")
    dialog = open_dialog(user)
    user.click("Calls of queue 3")
    QApplication.clipboard().setText("Time\tCalls\n08:00\t10\n09:00\t12")
    user.front.paste()
    wait(lambda: not user.front.errand.busy)
    user.front.accept()
    user.click("Teams differ in speed")
    team, queue = dialog.draft.teams[3], dialog.draft.queues[0]
    user.type(dialog.teams.speeds[team, queue], "0.8")
    user.click("Use these")
    problem = user.window.document.study().problem
    assert problem.queues[2].calls.cells.startswith("Time")
    assert problem.teams[3].speed == {"English": 0.8}
