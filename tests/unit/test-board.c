/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/board.h"
#include "desk/board/pending-events.h"
#include "support.h"

typedef struct
{
  TcAccount account;
  TcBoard *board;
  gint64 seq;
} Fixture;

static void
set_up (Fixture *f, gconstpointer unused)
{
  g_autoptr (GBytes) profile = bytes_of ("<mcptt-user-profile XUI-URI='" DESK "'/>");

  f->account.mcptt_id = g_strdup (DESK);
  f->account.profile = mcptt_profile_parse (profile, "profile", NULL);
  f->account.groups = g_hash_table_new (g_str_hash, g_str_equal);
  f->board = tc_board_new (&f->account);
}

static void
tear_down (Fixture *f, gconstpointer unused)
{
  g_object_unref (f->board);
  tc_account_clear (&f->account);
}

/* The wall clock runs backwards here, which must disturb nothing. */
static gint64
apply (Fixture *f, TcEvent event)
{
  event.seq = ++f->seq;
  event.time = G_TIME_SPAN_DAY - f->seq;
  tc_board_apply (f->board, &event);
  return event.seq;
}

static gint64
raise_alert (Fixture *f, const char *user, double latitude)
{
  return apply (f, (TcEvent){ .kind = TC_EVENT_ALERT,
                              .group = NORTH,
                              .user = user,
                              .position = { latitude != 0 ? MCPTT_FIX_KNOWN : MCPTT_FIX_NOT_SENT,
                                            latitude, 25 } });
}

static void
acknowledge (Fixture *f, gint64 id)
{
  apply (f, (TcEvent){ .kind = TC_EVENT_ACKNOWLEDGED, .incident = id, .dispatcher = "Desk 1" });
}

static void
end_alert (Fixture *f, const char *user, gint64 id)
{
  apply (f, (TcEvent){ .kind = TC_EVENT_ALERT_ENDED,
                       .group = NORTH,
                       .user = user,
                       .by = DESK2,
                       .incident = id });
}

static const TcIncidentState *
get (Fixture *f, gint64 id)
{
  return tc_incident_get_state (tc_board_find_incident (f->board, id));
}

/* Each card's number, with "!" while it rings and "x" once it has ended. */
static void
assert_cards (Fixture *f, const char *expected)
{
  GListModel *incidents = tc_board_get_incidents (f->board);
  g_autoptr (GString) cards = g_string_new (NULL);
  guint ringing = 0;

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      g_string_append_printf (cards, "%s%d%s%s", i > 0 ? " " : "", (int) state->id,
                              state->stage != TC_INCIDENT_ACTIVE ? "x" : "",
                              state->acknowledged_time == 0 ? "!" : "");
      ringing += state->acknowledged_time == 0;
    }

  g_assert_cmpstr (cards->str, ==, expected);
  g_assert_cmpuint (tc_board_get_state (f->board)->unacknowledged, ==, ringing);
}

static void
assert_activity (Fixture *f, const char *pattern)
{
  g_autoptr (TcActivity) newest = g_list_model_get_item (tc_board_get_activity (f->board), 0);

  if (!g_pattern_match_simple (pattern, tc_activity_get_text (newest)))
    g_error ("“%s” is not “%s”", tc_activity_get_text (newest), pattern);
}

static void
test_order (Fixture *f, gconstpointer unused)
{
  raise_alert (f, UNIT7, 0);
  raise_alert (f, UNIT8, 0);
  apply (f, (TcEvent){ .kind = TC_EVENT_ALERT, .group = SOUTH, .user = UNIT7 });
  assert_cards (f, "1! 2! 3!");
  acknowledge (f, 2);
  acknowledge (f, 1);
  assert_cards (f, "3! 1 2");
  g_assert_cmpstr (get (f, 1)->acknowledged_by, ==, "Desk 1");
}

static void
test_repeat (Fixture *f, gconstpointer unused)
{
  acknowledge (f, raise_alert (f, UNIT7, 60));
  raise_alert (f, "sip:%75nit7@MC.example", 61);
  assert_cards (f, "1!");
  raise_alert (f, UNIT7, 0);

  g_assert_cmpuint (get (f, 1)->repeats, ==, 2);
  g_assert_cmpfloat (get (f, 1)->position.latitude, ==, 61);
  g_assert_cmpint (get (f, 1)->position_received, ==, G_TIME_SPAN_DAY - 3);
  g_assert_cmpuint (get (f, 1)->trail->len, ==, 1);
  g_assert_cmpfloat (g_array_index (get (f, 1)->trail, McpttPosition, 0).latitude, ==, 60);
}

static void
test_ends_unacknowledged (Fixture *f, gconstpointer unused)
{
  raise_alert (f, UNIT7, 0);
  end_alert (f, UNIT7, 0);
  assert_cards (f, "1x!");
  raise_alert (f, UNIT7, 0);
  assert_cards (f, "1x! 3!");
  acknowledge (f, 1);
  acknowledge (f, 3);
  assert_cards (f, "3");
  end_alert (f, UNIT7, 0);
  assert_cards (f, "");
}

static void
test_receipt_is_bound (Fixture *f, gconstpointer unused)
{
  acknowledge (f, raise_alert (f, UNIT7, 0));
  end_alert (f, UNIT7, 0);
  raise_alert (f, UNIT7, 0);
  end_alert (f, UNIT7, 1);
  assert_cards (f, "4!");
}

static void
test_unseen_end (Fixture *f, gconstpointer unused)
{
  end_alert (f, UNIT7, 0);
  assert_activity (f, "*cancelled an alert of " UNIT7 "*not on this desk");
  raise_alert (f, UNIT8, 0);
  end_alert (f, UNIT8, 2);
  end_alert (f, UNIT8, 0);
  assert_activity (f, DESK2 " cancelled " UNIT8 "’s alert*");
}

static void
test_close (Fixture *f, gconstpointer unused)
{
  apply (f, (TcEvent){ .kind = TC_EVENT_CLOSED,
                       .incident = raise_alert (f, UNIT7, 0),
                       .text = "Radio sank" });
  assert_cards (f, "");
  assert_activity (f, "*without cancelling it: Radio sank");
}

static void
test_deaf (Fixture *f, gconstpointer unused)
{
  TcEvent alert = {
    .kind = TC_EVENT_ALERT, .group = NORTH, .user = UNIT7, .alert_id = "first press"
  };
  TcEvent ready = { .kind = TC_EVENT_LINK, .link = TC_LINK_READY, .text = "Listening" };

  acknowledge (f, apply (f, alert));
  apply (f, ready);
  apply (f, (TcEvent){ .kind = TC_EVENT_LINK, .link = TC_LINK_DEGRADED, .groups = SOUTH });
  g_assert_cmpint (get (f, 1)->unconfirmed_since, ==, 0);
  apply (f, (TcEvent){ .kind = TC_EVENT_LINK, .link = TC_LINK_LOST });
  apply (f, ready);
  assert_activity (f, "Listening. Alerts may have been missed since*");
  g_assert_cmpint (get (f, 1)->unconfirmed_since, ==, G_TIME_SPAN_DAY - 5);

  apply (f, alert);
  g_assert_cmpint (get (f, 1)->unconfirmed_since, ==, 0);
  assert_cards (f, "1");
}

static void
test_pending_events (Fixture *f, gconstpointer unused)
{
  const TcEvent multicast = {
    .kind = TC_EVENT_ALERT, .group = NORTH, .user = UNIT7, .via = TC_VIA_OFF_NETWORK
  };
  const TcEvent twin = { .kind = TC_EVENT_ALERT, .group = NORTH, .user = UNIT7, .alert_id = "a" };

  const struct
  {
    TcEvent before_twin;
    gboolean may_ring;
  } cases[] = {
    { { .kind = TC_EVENT_NOTE, .incident = 1 }, FALSE },
    { { .kind = TC_EVENT_ACKNOWLEDGED, .incident = 2 }, FALSE },
    { { .kind = TC_EVENT_ALERT, .group = SOUTH, .user = UNIT7 }, FALSE },
    { { .kind = TC_EVENT_ACKNOWLEDGED, .incident = 1 }, TRUE },
    { { .kind = TC_EVENT_CLOSED, .incident = 1 }, TRUE },
    { { .kind = TC_EVENT_ALERT_ENDED, .group = NORTH, .user = UNIT7 }, TRUE },
    { { .kind = TC_EVENT_ALERT, .group = NORTH, .user = UNIT7, .alert_id = "b" }, TRUE },
  };

  TcIncident *incident = tc_board_find_incident (f->board, apply (f, multicast));

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      TcPendingEvents pending = { incident };

      tc_pending_events_add (&pending, &cases[i].before_twin);
      g_assert_false (pending.may_ring);
      tc_pending_events_add (&pending, &twin);
      g_assert_true (pending.has_alert);
      g_assert_cmpint (pending.may_ring, ==, cases[i].may_ring);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/board/order", Fixture, NULL, set_up, test_order, tear_down);
  g_test_add ("/board/repeat", Fixture, NULL, set_up, test_repeat, tear_down);
  g_test_add ("/board/ends-unacknowledged", Fixture, NULL, set_up, test_ends_unacknowledged,
              tear_down);
  g_test_add ("/board/receipt-is-bound", Fixture, NULL, set_up, test_receipt_is_bound, tear_down);
  g_test_add ("/board/unseen-end", Fixture, NULL, set_up, test_unseen_end, tear_down);
  g_test_add ("/board/close", Fixture, NULL, set_up, test_close, tear_down);
  g_test_add ("/board/deaf", Fixture, NULL, set_up, test_deaf, tear_down);
  g_test_add ("/board/pending", Fixture, NULL, set_up, test_pending_events, tear_down);
  return g_test_run ();
}
