/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Each script is a list of events, each followed by the effects that it must have and no others.
 *
 * Events:  raise [GROUP], cancel USER [+group], end, a status (0 for no answer) with "alert=" for
 *          its body, receipt, notice, wait SECONDS, clear.
 * Effects: send, ended USER, group-ended, meaN ("!" while the emergency state is set), an outcome.
 */

#include "mcptt/alerting.h"
#include "support.h"

#define CLIENT_ID "urn:uuid:ours"

typedef struct
{
  const char *name;
  const char *steps[16];
} Script;

#define OWN_ALERT                                                                                  \
  "raise > send alert=1, mea2!", "200 > mea3!, confirmed", "receipt alert-rcvd alert=1 > "
#define CANCEL_7 "cancel unit7 > send alert=0 by=unit7"
#define CANCEL_7_AND_GROUP "cancel unit7 +group > send alert=0 emergency=0 by=unit7"
#define GIVE_UP_ON_7                                                                               \
  CANCEL_7, "200 > ", "wait 5 > unconfirmed", "cancel unit8 > send alert=0 by=unit8", "200 > "
#define GRANTED "receipt alert-rcvd alert=0"

static const Script scripts[] = {
  { "12.1.1.1/accepted", { OWN_ALERT, "clear > " } },
  { "12.1.1.1/refused",
    { "raise > send alert=1, mea2!", "403 alert=0 > mea1!, refused", "clear > mea1" } },
  { "12.1.1.1/no-answer", { "raise > send alert=1, mea2!", "0 > mea1!, failed" } },
  { "12.1.1.1/refused-repeat",
    { OWN_ALERT, "raise > send alert=1, mea2!", "500 > mea3!, refused" } },
  { "12.1.1.1/jumps-the-queue",
    { CANCEL_7, "raise > send alert=1, mea2!", "200 > mea3!, confirmed",
      "receipt alert-rcvd alert=1 > ", "200 > ", GRANTED " > ended unit7, confirmed" } },
  { "12.1.1.1/receipt-and-no-200",
    { "raise > send alert=1, mea2!", "receipt alert-rcvd alert=1 > ", "0 > mea3!, confirmed" } },
  { "12.1.1.1/cancelled-between-receipt-and-200",
    { "raise > send alert=1, mea2!", "receipt alert-rcvd alert=1 > ",
      "notice alert=0 user=desk2 by=desk1 > ", "200 > mea1, confirmed" } },
  { "12.1.1.1/receipt-that-fits-two-groups",
    { "raise south > send alert=1, mea2!", "0 > mea1!, failed", "raise > send alert=1, mea2!",
      "200 > mea3!, confirmed", "receipt alert-rcvd alert=1 > ",
      "notice alert=0 user=desk2 by=desk1 > mea1" } },

  { "12.1.1.2/refusal-invents-no-alert",
    { "cancel desk1 > send alert=0, mea4", "403 alert=1 > mea1, refused" } },
  { "12.1.1.2/own",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "200 > ",
      GRANTED " > ended desk1, mea1, confirmed" } },
  { "12.1.1.2/own-receipt-says-no",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "200 > ",
      "receipt alert-rcvd alert=1 > mea3!, refused" } },
  { "12.1.1.2/own-403-with-body",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "403 alert=1 > mea3!, refused" } },
  { "12.1.1.2/own-603-without-body",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "603 > mea3!, refused" } },
  { "12.1.1.2/own-confirmed-late",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "200 > ", "wait 5 > mea3!, unconfirmed",
      "notice alert=0 user=desk1 > mea1" } },
  { "12.1.1.2/own-waits-for-its-raise",
    { "raise > send alert=1, mea2!", "cancel desk1 > ",
      "200 > mea3!, confirmed, send alert=0, mea4!", "receipt alert-rcvd alert=1 > ", "200 > ",
      GRANTED " > ended desk1, mea1, confirmed" } },
  { "12.1.1.2/own-overtaken-by-a-raise",
    { OWN_ALERT, "cancel desk1 > send alert=0, mea4!", "raise > send alert=1, mea2!",
      "200 > mea3!, confirmed", "200 > send alert=1, mea2!", "200 > mea3!",
      "notice alert=0 user=desk1 > confirmed", GRANTED " > " } },
  { "12.1.1.2/other-leaves-mea-alone",
    { OWN_ALERT, CANCEL_7, "403 alert=1 > refused", CANCEL_7, "200 > ",
      GRANTED " > ended unit7, confirmed" } },
  { "12.1.1.2/receipt-before-200", { CANCEL_7, GRANTED " > ended unit7", "200 > confirmed" } },
  { "12.1.1.2/receipt-and-no-200",
    { CANCEL_7, GRANTED " > ended unit7", "wait 5 > confirmed", "0 > " } },
  { "12.1.1.2/notification-before-200",
    { CANCEL_7, "notice alert=0 user=desk1 by=unit7 > ", "200 > confirmed", GRANTED " > " } },
  { "12.1.1.2/200-is-no-end",
    { CANCEL_7, "200 > ", "wait 4 > ", "wait 1 > unconfirmed", GRANTED " > ended unit7" } },
  { "12.1.1.2/other-clients-receipt",
    { CANCEL_7, "200 > ", GRANTED " client=theirs > ", "wait 5 > unconfirmed" } },
  { "12.1.1.2/receipt-without-client",
    { CANCEL_7, "200 > ", GRANTED " client= > ended unit7, confirmed" } },
  { "12.1.1.2/receipt-of-other-group",
    { CANCEL_7, "200 > ", GRANTED " group=south > ", "wait 5 > unconfirmed" } },
  { "12.1.1.2/receipt-unasked", { GRANTED " > ", "receipt emergency-rcvd emergency=0 > " } },
  { "12.1.1.2/unasked-half-in-receipt",
    { CANCEL_7, "200 > ", GRANTED " emergency=0 > ended unit7, confirmed" } },
  { "12.1.1.2/both-halves",
    { CANCEL_7_AND_GROUP, "200 > ",
      GRANTED " emergency=0 > ended unit7, group-ended, confirmed" } },
  { "12.1.1.2/group-half-refused",
    { CANCEL_7_AND_GROUP, "200 > ", GRANTED " emergency=1 > ended unit7, partial" } },
  { "12.1.1.2/alert-half-refused",
    { CANCEL_7_AND_GROUP, "200 > ",
      "receipt alert-rcvd alert=1 emergency=0 > group-ended, partial" } },
  { "12.1.1.2/taken-as-12.1.3.3",
    { CANCEL_7_AND_GROUP, "200 > ",
      "receipt emergency-rcvd emergency=0 alert=0 > group-ended, send alert=0 by=unit7", "200 > ",
      GRANTED " > ended unit7, confirmed" } },
  { "12.1.1.2/taken-as-12.1.3.3-without-receipt",
    { CANCEL_7_AND_GROUP, "200 > ", "notice alert=0 emergency=0 user=desk1 > ",
      "wait 5 > send alert=0 by=unit7" } },
  { "12.1.1.2/halves-apart-beside-own-alert",
    { OWN_ALERT, "cancel unit7 +group > send alert=0 by=unit7", "200 > ",
      GRANTED " > ended unit7, send emergency=0", "200 > ",
      "receipt emergency-rcvd emergency=0 > group-ended, confirmed" } },

  { "12.1.1.2/403-for-the-group-alone",
    { CANCEL_7_AND_GROUP, "403 emergency=1 > send alert=0 by=unit7", "200 > ",
      GRANTED " > ended unit7, partial" } },
  { "12.1.1.2/403-for-both", { CANCEL_7_AND_GROUP, "403 alert=1 emergency=1 > refused" } },
  { "12.1.1.2/both-halves-overtaken-by-a-raise",
    { CANCEL_7_AND_GROUP, "raise > send alert=1, mea2!", "200 > mea3!, confirmed",
      "200 > send alert=1, mea2!" } },
  { "12.1.1.1/receipt-outranks-an-older-cancellation",
    { "raise > send alert=1, mea2!", "200 > mea3!, confirmed",
      "notice alert=0 user=desk2 by=desk1 > mea1", "receipt alert-rcvd alert=1 > mea3!" } },
  { "12.1.1.1/receipt-is-not-awaited-for-ever",
    { "raise > send alert=1, mea2!", "200 > mea3!, confirmed", "wait 120 > ", CANCEL_7, "200 > ",
      "receipt alert-rcvd alert=1 > refused" } },

  { "queue/trying-again",
    { CANCEL_7, "0 > failed", CANCEL_7, "200 > ", GRANTED " > ended unit7, confirmed" } },
  { "queue/one-at-a-time",
    { CANCEL_7, "cancel unit8 > ", "200 > ",
      GRANTED " > ended unit7, confirmed, send alert=0 by=unit8" } },
  { "queue/ended-while-waiting",
    { CANCEL_7, "cancel unit8 > ", "notice alert=0 user=unit8 > ", "notice alert=1 user=unit8 > ",
      "403 > refused, confirmed" } },
  { "queue/raised-again-while-waiting",
    { CANCEL_7, "cancel unit8 > ", "notice alert=1 user=unit8 > ", "403 > refused, failed" } },
  { "queue/raised-again-in-flight",
    { CANCEL_7, "200 > ", "notice alert=1 user=unit7 > ", GRANTED " > unconfirmed" } },
  { "queue/no-answer-sends-no-more",
    { CANCEL_7, "cancel unit8 > ", "0 > failed, failed", "wait 600 > " } },
  { "queue/late-receipt-ends-nothing", { GIVE_UP_ON_7, GRANTED " > ", "wait 5 > unconfirmed" } },
  { "queue/two-receipts-agree",
    { GIVE_UP_ON_7, GRANTED " > ", GRANTED " > ended unit8, confirmed" } },
  { "queue/two-receipts-disagree",
    { GIVE_UP_ON_7, "receipt alert-rcvd alert=1 > ", GRANTED " > unconfirmed" } },
  { "queue/receipt-after-notification",
    { CANCEL_7, "200 > ", "notice alert=0 user=desk1 by=unit7 > confirmed", "cancel unit8 > ",
      "wait 5 > send alert=0 by=unit8", "200 > ", GRANTED " > ", "wait 5 > unconfirmed" } },
  { "queue/doubt-does-not-last",
    { CANCEL_7, "200 > ", "wait 5 > unconfirmed", "wait 120 > ",
      "cancel unit8 > send alert=0 by=unit8", "200 > ", GRANTED " > ended unit8, confirmed" } },

  { "12.1.1.3/own-alert-ended-by-another",
    { OWN_ALERT, "notice alert=0 user=desk2 by=unit7 > ",
      "notice alert=0 user=desk2 by=desk1 group=south > ",
      "notice alert=0 user=desk2 by=desk1 > mea1" } },

  { "12.1.1.5/confirmed",
    { "end > send emergency=0", "200 > ",
      "receipt emergency-rcvd emergency=0 > group-ended, confirmed" } },
  { "12.1.1.5/receipt-says-no",
    { "end > send emergency=0", "200 > ", "receipt emergency-rcvd emergency=1 > refused" } },
  { "12.1.1.5/refused", { "end > send emergency=0", "403 > refused" } },
  { "12.1.1.5/unconfirmed",
    { "end > send emergency=0", "200 > ", GRANTED " > ", "wait 5 > unconfirmed" } },
  { "12.1.1.5/with-own-alert",
    { OWN_ALERT, "cancel desk1 +group > send alert=0 emergency=0, mea4!", "200 > ",
      "receipt emergency-rcvd emergency=0 alert=0 > ended desk1, group-ended, mea1, confirmed" } },
  { "12.1.1.5/own-alert-stays",
    { OWN_ALERT, "cancel desk1 +group > send alert=0 emergency=0, mea4!", "200 > ",
      "receipt emergency-rcvd emergency=0 alert=1 > group-ended, mea3!, partial" } },
  { "12.1.1.5/with-own-alert-403",
    { OWN_ALERT, "cancel desk1 +group > send alert=0 emergency=0, mea4!",
      "403 alert=1 > mea3!, refused" } },
};

typedef struct
{
  McpttAlerting *alerting;
  gint64 now;
  GQueue unanswered; /* message IDs; the newest is answered first */
} Player;

static const char *
get_value (char **words, const char *prefix)
{
  for (; *words != NULL; words++)
    if (g_str_has_prefix (*words, prefix))
      return *words + strlen (prefix);

  return NULL;
}

static McpttFlag
get_flag (char **words, const char *prefix)
{
  const char *value = get_value (words, prefix);

  return value != NULL ? mcptt_flag_from_boolean (*value != '0') : MCPTT_FLAG_ABSENT;
}

static const char *
to_uri (const char *name)
{
  g_autofree char *uri = name != NULL ? g_strdup_printf ("sip:%s@mc.example", name) : NULL;

  return g_intern_string (uri);
}

static void
deliver (Player *player, char **words)
{
  gboolean is_receipt = g_str_equal (words[0], "receipt");
  const char *client = get_value (words, "client=");
  const char *group = get_value (words, "group=");
  McpttInfo info = {
    .request_uri = DESK,
    .calling_user = to_uri (get_value (words, "user=")),
    .calling_group = group != NULL || is_receipt ? to_uri (group) : NORTH,
    .originated_by = to_uri (get_value (words, "by=")),
    .client_id = client != NULL || !is_receipt ? client : CLIENT_ID,
    .alert = get_flag (words, "alert="),
    .emergency = get_flag (words, "emergency="),
    .alert_rcvd = get_flag (words, "alert-rcvd"),
    .emergency_rcvd = get_flag (words, "emergency-rcvd"),
  };
  g_autoptr (GBytes) body = mcptt_info_write (&info, MCPTT_DIALECT_STANDARD);
  g_autoptr (McpttNotice) notice =
      mcptt_notice_read ("application/vnd.3gpp.mcptt-info+xml", body, DESK);

  mcptt_alerting_on_notice (player->alerting, notice, player->now);
}

static void
play_event (Player *player, char **words)
{
  g_autoptr (McpttRequest) request = NULL;

  if (g_str_equal (words[0], "raise"))
    request =
        mcptt_request_new (MCPTT_COMMAND_RAISE, words[1] != NULL ? to_uri (words[1]) : NORTH, DESK);
  else if (g_str_equal (words[0], "cancel"))
    request = mcptt_request_new (MCPTT_COMMAND_CANCEL, NORTH, to_uri (words[1]));
  else if (g_str_equal (words[0], "end"))
    request = mcptt_request_new (MCPTT_COMMAND_END_EMERGENCY, NORTH, NULL);
  else if (g_str_equal (words[0], "clear"))
    mcptt_alerting_clear_emergency (player->alerting);
  else if (g_str_equal (words[0], "wait"))
    {
      player->now += g_ascii_strtoll (words[1], NULL, 10) * G_TIME_SPAN_SECOND;
      mcptt_alerting_on_time (player->alerting, player->now);
    }
  else if (g_ascii_isdigit (*words[0]))
    {
      McpttResponse response = { (guint) g_ascii_strtoull (words[0], NULL, 10), "Because.",
                                 words[1] != NULL
                                     ? &(McpttInfo){ .alert = get_flag (words, "alert="),
                                                     .emergency = get_flag (words, "emergency=") }
                                     : NULL };

      g_assert_cmpuint (player->unanswered.length, >, 0);
      mcptt_alerting_on_response (player->alerting,
                                  GPOINTER_TO_UINT (g_queue_pop_tail (&player->unanswered)),
                                  &response, player->now);
    }
  else
    deliver (player, words);

  if (request != NULL && get_value (words, "+group") != NULL)
    request->outcomes[MCPTT_HALF_GROUP] = MCPTT_OUTCOME_PENDING;
  if (request != NULL)
    mcptt_alerting_submit (player->alerting, request);
}

static void
append_name (GString *text, const char *prefix, const char *uri)
{
  if (uri != NULL)
    g_string_append_printf (text, "%s%.*s", prefix, (int) strcspn (uri + 4, "@"), uri + 4);
}

static void
describe_effect (Player *player, const McpttEffect *effect, GString *text)
{
  switch (effect->kind)
    {
    case MCPTT_EFFECT_SEND:
      g_assert_cmpstr (effect->info.request_uri, ==, effect->request->group);
      g_assert_cmpstr (effect->info.client_id, ==, CLIENT_ID);
      g_queue_push_tail (&player->unanswered, GUINT_TO_POINTER (effect->message_id));
      g_string_append (text, "send");
      if (effect->info.alert != MCPTT_FLAG_ABSENT)
        g_string_append_printf (text, " alert=%d", effect->info.alert == MCPTT_FLAG_TRUE);
      if (effect->info.emergency != MCPTT_FLAG_ABSENT)
        g_string_append_printf (text, " emergency=%d", effect->info.emergency == MCPTT_FLAG_TRUE);
      append_name (text, " by=", effect->info.originated_by);
      break;
    case MCPTT_EFFECT_ALERT_ENDED:
      append_name (text, "ended ", effect->request->user);
      break;
    case MCPTT_EFFECT_GROUP_CHANGED:
      g_string_append (text, "group-ended");
      break;
    case MCPTT_EFFECT_OWN_STATE:
      g_string_append_printf (text, "mea%d%s", effect->mea, effect->in_emergency ? "!" : "");
      break;
    case MCPTT_EFFECT_FINISHED:
      g_string_append (text, mcptt_outcome_names[mcptt_request_get_outcome (effect->request)]);
      break;
    }
}

static void
test_script (gconstpointer data)
{
  const Script *script = data;
  g_autoptr (McpttAlerting) alerting = mcptt_alerting_new (DESK, CLIENT_ID);
  Player player = { alerting, G_TIME_SPAN_HOUR };

  for (const char *const *step = script->steps; *step != NULL; step++)
    {
      g_auto (GStrv) sides = g_strsplit (*step, " > ", 2);
      g_auto (GStrv) words = g_strsplit (sides[0], " ", -1);
      g_autoptr (GString) happened = g_string_new (NULL);
      McpttEffect *effect;

      play_event (&player, words);
      g_string_printf (happened, "%s > ", sides[0]);
      for (guint count = 0; (effect = mcptt_alerting_take_effect (alerting)) != NULL; count++)
        {
          describe_effect (&player, effect, g_string_append (happened, count > 0 ? ", " : ""));
          mcptt_effect_free (effect);
        }

      g_assert_cmpstr (happened->str, ==, *step);
    }

  g_queue_clear (&player.unanswered);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (scripts); i++)
    {
      g_autofree char *path = g_strconcat ("/alerting/", scripts[i].name, NULL);

      g_test_add_data_func (path, &scripts[i], test_script);
    }

  return g_test_run ();
}
