"""Radios that tell a desk where they are, through the mock of its server."""

import re

from support import bodies

TARGETS = "application/resource-lists+xml"


def answer_locating(mock, positions, count):
    """Takes so many requests. Users with no position stay silent. Returns who was asked."""
    asked = []
    for _ in range(count):
        request = mock.expect("MESSAGE")
        asked.append(user := re.search(r'uri="([^"]+)"', request.parts[TARGETS])[1])
        mock.reply(request, 200)
        if user in positions:
            assert mock.message(bodies.answer(request, user, *positions[user])) == 200
    return asked
