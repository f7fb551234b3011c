"""Alerts a second: parsed, journalled and answered."""

from bench.stage import (compare, count_records, flood, fresh_desktop, fresh_site, rounds,
                         start_bare, start_desk)

ALERTS = 10_000


def desk_rate(desktop=None):
    with fresh_site() as site:
        seconds = flood(site, start_desk(site, desktop).port, ALERTS)
        assert count_records(site, "alert") == ALERTS
        return ALERTS / seconds


def bare_rate():
    with fresh_site() as site:
        return ALERTS / flood(site, start_bare(site), ALERTS)


if __name__ == "__main__":
    with fresh_desktop() as screen:
        rates = rounds(lambda: {"bare": bare_rate(), "headless": desk_rate(),
                                "window": desk_rate(screen)})
    compare("Headless, against nua", rates["headless"], rates["bare"], "alerts/s", 0.6, 1.0, True)
    compare("Window, against headless", rates["window"], rates["headless"], "alerts/s", 0.5, 0.8,
            True)
