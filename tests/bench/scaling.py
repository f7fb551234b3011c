"""Ten times as much, against once."""

from bench.fan_out import prepare_server
from bench.stage import compare, flood, fresh_desktop, fresh_site, rounds, start_desk, timed


def alerts(count, screen=None):
    with fresh_site() as site:
        return flood(site, start_desk(site, screen).port, count) * 1000


def documents(groups, users, count):
    """Signing on with such documents, then so many alerts spread over their groups and users."""
    with fresh_site() as site:
        names = [f"group{n}" for n in range(groups)]
        site.profile("desk1", groups=names, n2=groups)
        for n, name in enumerate(names):
            site.group(name, ["desk1", *(f"radio{user}" for user in range(n, users, groups))])
        desks = []
        signing_on = timed(lambda: desks.append(start_desk(site)))
        return (signing_on + flood(site, desks[0].port, count, users=users, groups=names)) * 1000


def members(count):
    with fresh_site() as site:
        return prepare_server(site, count)[1]()


def scale(what, measure):
    times = rounds(lambda: {factor: measure(factor) for factor in (1, 10)})
    compare(what, times[10], times[1], "ms", 12)


if __name__ == "__main__":
    scale("50,000 alerts against 5,000, headless", lambda factor: alerts(5000 * factor))
    with fresh_desktop() as desktop:
        scale("50,000 alerts against 5,000, window", lambda factor: alerts(5000 * factor, desktop))
    scale("100,000 named users against 10,000, a tenth of them alerting",
          lambda factor: documents(10, 10_000 * factor, 1000 * factor))
    scale("500 groups against 50, with 20 members alerting on each",
          lambda factor: documents(50 * factor, 1000 * factor, 1000 * factor))
    scale("Server: 1,000 members against 100", lambda factor: members(100 * factor))
