/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/body.h"
#include "mcptt/group-state.h"
#include "mcptt/notice.h"
#include "mcptt/refusal.h"
#include "support.h"

#define INFO(inside) "<mcpttinfo><mcptt-Params>" inside "</mcptt-Params></mcpttinfo>"
#define ELEMENT(name, value) "<" name ">" value "</" name ">"
#define ENCRYPTED(name) "<" name " type='Encrypted'><x>0</x></" name ">"
#define USER ELEMENT ("mcptt-calling-user-id", UNIT7)
#define GROUP ELEMENT ("mcptt-calling-group-id", NORTH)
#define ALERT ELEMENT ("alert-ind", "true")
#define NO_ALERT ELEMENT ("alert-ind", "false")

static McpttNotice *
read_notice (const char *xml)
{
  g_autoptr (GBytes) body = bytes_of (xml);

  return mcptt_notice_read (MCPTT_TYPE_INFO, body, DESK);
}

typedef struct
{
  const char *name;
  const char *xml;
  McpttNoticeKind kind;
  McpttAlertNews alert;
  const char *user;
} Case;

static const Case cases[] = {
  { "alert", INFO (USER GROUP ALERT), MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_RAISED, UNIT7 },
  { "own-cancellation", INFO (USER GROUP NO_ALERT), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_CANCELLED, UNIT7 },
  { "originated-by", INFO (USER GROUP NO_ALERT ELEMENT ("originated-by", UNIT8)),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_CANCELLED, UNIT8 },
  { "encrypted-originated-by", INFO (USER GROUP NO_ALERT ENCRYPTED ("originated-by")),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_NONE },
  { "false-beside-emergency", INFO (USER GROUP NO_ALERT ELEMENT ("emergency-ind", "true")),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_NONE },
  { "receipt-like-an-alert", INFO (USER GROUP ALERT ELEMENT ("alert-ind-rcvd", "1")),
    MCPTT_NOTICE_RECEIPT, MCPTT_ALERT_NEWS_NONE },
  { "receipt-flag-false", INFO (USER GROUP ALERT ELEMENT ("alert-ind-rcvd", "0")),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_RAISED, UNIT7 },
  { "no-sender", INFO (GROUP ALERT), MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_UNIDENTIFIED },
  { "recipient-is-no-group", INFO (ELEMENT ("mcptt-request-uri", DESK) USER ALERT),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_RAISED, UNIT7 },
  { "no-group-and-no-recipient", INFO (USER ALERT), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_UNIDENTIFIED, UNIT7 },
  { "encrypted-emergency", INFO (USER GROUP ENCRYPTED ("emergency-ind")), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_UNIDENTIFIED, UNIT7 },
  { "peril-on-no-group", INFO (USER ELEMENT ("imminentperil-ind", "true")), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_UNIDENTIFIED, UNIT7 },
  { "emergency-in-an-area-notice",
    INFO (USER GROUP ELEMENT ("emergency-ind", "true") ELEMENT ("group-geo-area-ind", "true")),
    MCPTT_NOTICE_EMERGENCY, MCPTT_ALERT_NEWS_NONE },
  { "cut-off-emergency", "<mcpttinfo>" ELEMENT ("emergency-ind", "true"), MCPTT_NOTICE_MALFORMED,
    MCPTT_ALERT_NEWS_UNIDENTIFIED },
  { "cut-off-ad-hoc", "<mcpttinfo>" ELEMENT ("adhoc-alert-ind", "true"), MCPTT_NOTICE_MALFORMED,
    MCPTT_ALERT_NEWS_UNIDENTIFIED },
  { "ad-hoc-receipt",
    INFO (USER GROUP ELEMENT ("adhoc-alert-ind", "true") ELEMENT ("adhoc-alert-ind-rcvd", "true")),
    MCPTT_NOTICE_RECEIPT, MCPTT_ALERT_NEWS_NONE },
  { "encrypted-indicator", INFO (USER GROUP ENCRYPTED ("alert-ind")), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_UNIDENTIFIED, UNIT7 },
  { "contradiction", INFO (USER GROUP ALERT NO_ALERT), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_UNIDENTIFIED, UNIT7 },
  { "cut-off-alert", "<mcpttinfo><p:alert-ind type='Normal'><p:mcpttBoolean>tr",
    MCPTT_NOTICE_MALFORMED, MCPTT_ALERT_NEWS_UNIDENTIFIED },
  { "cut-off-cancellation", "<mcpttinfo>" USER GROUP "<alert-ind> <b>false</b></alert-ind>",
    MCPTT_NOTICE_MALFORMED, MCPTT_ALERT_NEWS_NONE },
  { "doctype", "<!DOCTYPE x [<!ENTITY e 'true'>]>" INFO (USER GROUP ELEMENT ("alert-ind", "&e;")),
    MCPTT_NOTICE_MALFORMED, MCPTT_ALERT_NEWS_UNIDENTIFIED },
  { "other-service", "<mcdatainfo>" USER GROUP ALERT "</mcdatainfo>", MCPTT_NOTICE_MALFORMED,
    MCPTT_ALERT_NEWS_NONE },
  { "ad-hoc", INFO (USER GROUP ELEMENT ("adhoc-emergency-ind", "true")), MCPTT_NOTICE_EMERGENCY,
    MCPTT_ALERT_NEWS_RAISED, UNIT7 },
};

static void
test_case (gconstpointer data)
{
  const Case *expected = data;
  g_autoptr (McpttNotice) notice = read_notice (expected->xml);

  g_assert_cmpint (notice->kind, ==, expected->kind);
  g_assert_cmpint (notice->alert, ==, expected->alert);
  g_assert_cmpstr (notice->user, ==, expected->user);
}

/* 12.1.1.3 steps 2c and 3 to 6 */
static void
test_group_state (void)
{
  McpttGroupState state = { MCPTT_MEG_NO_EMERGENCY, MCPTT_MEGC_GRANTED, MCPTT_MIG_NO_PERIL,
                            MCPTT_MIGC_GRANTED };

  g_assert_true (mcptt_group_state_apply (&state, MCPTT_FLAG_TRUE, MCPTT_FLAG_TRUE));
  g_assert_true (state.meg == 2 && state.megc == 3 && state.mig == 2 && state.migc == 3);
  g_assert_false (mcptt_group_state_apply (&state, MCPTT_FLAG_UNREADABLE, MCPTT_FLAG_ABSENT));
  g_assert_true (mcptt_group_state_apply (&state, MCPTT_FLAG_FALSE, MCPTT_FLAG_ABSENT));
  g_assert_true (state.meg == 1 && state.megc == 1 && state.mig == 2 && state.migc == 3);
  g_assert_true (mcptt_group_state_apply (&state, MCPTT_FLAG_ABSENT, MCPTT_FLAG_FALSE));
  g_assert_true (state.meg == 1 && state.megc == 1 && state.mig == 1 && state.migc == 1);
}

/* 6.2.8.1 and Annex G, for this client's own INVITEs */
static void
test_own_call_states (void)
{
  McpttGroupState state;

  mcptt_group_state_init (&state);
  mcptt_group_state_follow_request (&state, MCPTT_STAGE_ASKED, MCPTT_FLAG_TRUE, MCPTT_FLAG_TRUE);
  g_assert_true (state.meg == 4 && state.megc == 2 && state.mig == 4 && state.migc == 2
                 && !mcptt_group_state_is_raised (&state));
  mcptt_group_state_follow_request (&state, MCPTT_STAGE_REFUSED, MCPTT_FLAG_ABSENT,
                                    MCPTT_FLAG_TRUE);
  mcptt_group_state_follow_request (&state, MCPTT_STAGE_GRANTED, MCPTT_FLAG_TRUE,
                                    MCPTT_FLAG_ABSENT);
  g_assert_true (state.meg == 2 && state.megc == 3 && state.mig == 1 && state.migc == 1);
  mcptt_group_state_follow_request (&state, MCPTT_STAGE_ASKED, MCPTT_FLAG_FALSE, MCPTT_FLAG_ABSENT);
  g_assert_true (state.meg == 3 && mcptt_group_state_in_emergency (&state));
  mcptt_group_state_follow_request (&state, MCPTT_STAGE_REFUSED, MCPTT_FLAG_FALSE,
                                    MCPTT_FLAG_ABSENT);
  g_assert_true (state.meg == 2 && state.megc == 3);
}

static void
test_warnings (void)
{
  const char *const several[] = { "399 proxy \"look elsewhere\"", "399 10.0.0.1 \"120 nope\"",
                                  NULL };
  const char *const free_text[] = { "399 is all I say", NULL };
  g_autofree char *known = mcptt_refusal_describe (403, several);
  g_autofree char *unknown = mcptt_refusal_describe (699, free_text);

  g_assert_cmpint (mcptt_warning_parse (several), ==, 120);
  g_assert_cmpint (mcptt_warning_parse (free_text), ==, MCPTT_WARNING_NONE);
  g_assert_cmpstr (
      known, ==,
      "You are not affiliated to this group, and cannot be. (403, “look elsewhere”, “120 nope”)");
  g_assert_cmpstr (unknown, ==, "The server refused. (699, “399 is all I say”)");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat ("/notice/", cases[i].name, NULL);

      g_test_add_data_func (path, &cases[i], test_case);
    }

  g_test_add_func ("/group-state/indicators", test_group_state);
  g_test_add_func ("/group-state/own-call", test_own_call_states);
  g_test_add_func ("/refusal/warnings", test_warnings);
  return g_test_run ();
}
