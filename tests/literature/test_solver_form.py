"""The figures are checked in both forms of the solver, so each run must have the form that it claims."""

from freshlot.compilation import SLOW_NOTICE, is_compiled, slow_notice


def test_the_server_runs_the_form_that_the_tests_do(server):
    assert server.runs_compiled() == is_compiled()
    assert server.log_path.read_text().count(SLOW_NOTICE) == (1 if slow_notice() else 0)
