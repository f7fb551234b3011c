/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The rows are written from the text of 12.1.3. Together they must match every combination of
 * request, rights, group state and call exactly once. */

#include "mcptt/control.h"

typedef struct
{
  const char *step;

  /* One character each, or "*" for any. An indicator is "t", "f" or "-" for absent.
   *   request: alert-ind, emergency-ind, originated-by (0 or 1)
   *   rights:  raise alert, cancel alert, start emergency, end emergency
   *   state:   sender has an alert, group in emergency, call ongoing */
  const char *given;

  /* Status, then alert-ind and emergency-ind: of the 403's body, or of what the members are told
   * and of the receipt, which starts with "A" for alert-ind-rcvd or "E" for emergency-ind-rcvd. */
  const char *expected;
} Row;

static const Row rows[] = {
  { "12.1.3.1 4a", "t-* 0*** ***", "403 f-" },
  { "12.1.3.1 4b", "t-* 1*** ***", "200 t- At-" },

  { "12.1.3.2 1a", "f-* *0** ***", "403 t-" },
  { "12.1.3.2 2c", "f-* *1** ***", "200 f- Af-" },

  { "12.1.3.2 1a", "ff* *0*0 *01", "403 t-" },
  { "12.1.3.2 1a ii", "ff* *0*0 *11", "403 tt" },
  { "12.1.3.2 1b", "ff* *0*1 *11", "200 -f Atf" },
  { "12.1.3.2 1b, nothing to end", "ff* *0*1 *01", "403 t-" },
  { "12.1.3.2 2c", "ff* *1*0 *01", "200 f- Af-" },
  { "12.1.3.2 2c, j ii", "ff* *1*0 *11", "200 f- Aft" },
  { "12.1.3.2 2d, j i", "ff* *1*1 *11", "200 ff Aff" },
  { "12.1.3.2 2j i, nothing to end", "ff* *1*1 *01", "200 f- Aff" },

  /* With originated-by and no call: the same, as 12.1.3.3 would end the wrong user's alert. */
  { "12.1.3.2 1a", "ff1 *0*0 *00", "403 t-" },
  { "12.1.3.2 1a ii", "ff1 *0*0 *10", "403 tt" },
  { "12.1.3.2 1b", "ff1 *0*1 *10", "200 -f Atf" },
  { "12.1.3.2 1b, nothing to end", "ff1 *0*1 *00", "403 t-" },
  { "12.1.3.2 2c", "ff1 *1*0 *00", "200 f- Af-" },
  { "12.1.3.2 2c, j ii", "ff1 *1*0 *10", "200 f- Aft" },
  { "12.1.3.2 2d, j i", "ff1 *1*1 *10", "200 ff Aff" },
  { "12.1.3.2 2j i, nothing to end", "ff1 *1*1 *00", "200 f- Aff" },

  /* The first two hold during a call as well, for which the clause has no step. */
  { "12.1.3.3 1a i", "-f* ***0 ***", "403 -t" },
  { "12.1.3.3 2", "-f* ***1 ***", "200 -f E-f" },
  { "12.1.3.3 1a i", "ff0 *0*0 0*0", "403 -t" },
  { "12.1.3.3 1a ii", "ff0 *0*0 1*0", "403 tt" },
  { "12.1.3.3 1b", "ff0 *1*0 1*0", "200 f- Eft" },
  { "12.1.3.3 1b, nothing to cancel", "ff0 *1*0 0*0", "403 -t" },
  { "12.1.3.3 2c, d iv, j i", "ff0 *1*1 1*0", "200 ff Eff" },
  { "12.1.3.3 2j i, nothing to cancel", "ff0 *1*1 0*0", "200 -f Eff" },
  { "12.1.3.3 2j B", "ff0 *0*1 **0", "200 -f Etf" },

  /* What clause 12 leaves open. */

  { "no indicator", "--* **** ***", "400 --" },
  { "invalid combination", "tf* **** ***", "403 -- 150" },
  { "emergency by MESSAGE", "-t* **1* ***", "200 -t" },
  { "emergency by MESSAGE", "ft* **1* ***", "200 -t" },
  { "emergency by MESSAGE", "-t* **0* ***", "403 ff" },
  { "emergency by MESSAGE", "ft* **0* ***", "403 ff" },
  { "alert and emergency", "tt* 0*** ***", "403 f-" },
  { "alert and emergency", "tt* 1*0* ***", "200 t- At-" },
  { "alert and emergency", "tt* 1*1* ***", "200 tt At-" },
};

static const char flag_letters[] = "-ft";

static char *
describe_verdict (const McpttFacts *facts)
{
  McpttVerdict verdict = mcptt_control_decide (facts);
  McpttIndicators shown = verdict.status == 200 ? verdict.change : verdict.refusal;
  GString *text = g_string_new (NULL);

  if (verdict.status != 200)
    g_assert_true (verdict.change.alert == MCPTT_FLAG_ABSENT
                   && verdict.change.emergency == MCPTT_FLAG_ABSENT);

  g_string_printf (text, "%u %c%c", verdict.status, flag_letters[shown.alert],
                   flag_letters[shown.emergency]);
  if (verdict.receipt_kind != MCPTT_RECEIPT_NONE)
    g_string_append_printf (
        text, " %c%c%c", verdict.receipt_kind == MCPTT_RECEIPT_ALERT ? 'A' : 'E',
        flag_letters[verdict.receipt.alert], flag_letters[verdict.receipt.emergency]);
  if (verdict.warning != MCPTT_WARNING_NONE)
    g_string_append_printf (text, " %d", verdict.warning);

  return g_string_free (text, FALSE);
}

static const Row *
find_row (const char *given)
{
  const Row *found = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_autofree char *pattern = g_strdelimit (g_strdup (rows[i].given), "*", '?');

      if (g_pattern_match_simple (pattern, given))
        {
          g_assert_null (found);
          found = &rows[i];
        }
    }

  if (found == NULL)
    g_error ("No row for %s", given);
  return found;
}

#define N_COMBINATIONS (9 * 256)

static McpttFacts
make_facts (guint number)
{
  return (McpttFacts){
    .alert = number / 256 % 3,
    .emergency = number / 256 / 3,
    .rights = number & 15,
    .has_originated_by = (number & 16) != 0,
    .has_alert = (number & 32) != 0,
    .in_emergency = (number & 64) != 0,
    .call_ongoing = (number & 128) != 0,
    .has_icsi = TRUE,
    .is_member = TRUE,
  };
}

static void
test_table (void)
{
  for (guint number = 0; number < N_COMBINATIONS; number++)
    {
      McpttFacts facts = make_facts (number);
      g_autofree char *given = g_strdup_printf (
          "%c%c%d %d%d%d%d %d%d%d", flag_letters[facts.alert], flag_letters[facts.emergency],
          facts.has_originated_by, (facts.rights & MCPTT_RIGHT_RAISE_ALERT) != 0,
          (facts.rights & MCPTT_RIGHT_CANCEL_ALERT) != 0,
          (facts.rights & MCPTT_RIGHT_START_EMERGENCY) != 0,
          (facts.rights & MCPTT_RIGHT_END_EMERGENCY) != 0, facts.has_alert, facts.in_emergency,
          facts.call_ongoing);
      g_autofree char *verdict = describe_verdict (&facts);
      const Row *row = find_row (given);

      if (!g_str_equal (verdict, row->expected))
        g_error ("%s: %s gives %s, not %s", row->step, given, verdict, row->expected);
    }
}

/* Steps 2, 2A and 4b i, whatever else holds. */
static void
test_gates (void)
{
  for (guint number = 256; number < N_COMBINATIONS; number++)
    {
      McpttFacts facts = make_facts (number);
      g_autofree char *outsider = NULL;
      g_autofree char *preconfigured = NULL;
      g_autofree char *without_icsi = NULL;

      facts.is_member = FALSE;
      outsider = describe_verdict (&facts);
      facts.preconfigured_only = TRUE;
      preconfigured = describe_verdict (&facts);
      facts.has_icsi = FALSE;
      without_icsi = describe_verdict (&facts);

      g_assert_true (g_pattern_match_simple ("403 ?? 120", outsider));
      g_assert_cmpstr (preconfigured, ==, "403 -- 168");
      g_assert_cmpstr (without_icsi, ==, "403 --");
    }
}

/* A request that names its press differs only where it would raise that press again, or would end a
 * newer one. */
static void
test_named_press (void)
{
  for (guint number = 256; number < N_COMBINATIONS; number++)
    {
      McpttFacts facts = make_facts (number);
      McpttVerdict plain = mcptt_control_decide (&facts);
      McpttVerdict named;

      facts.repeats_press = facts.names_older_press = TRUE;
      named = mcptt_control_decide (&facts);

      g_assert_cmpint (named.change.alert, ==, MCPTT_FLAG_ABSENT);
      if (plain.change.alert == MCPTT_FLAG_FALSE)
        {
          g_assert_cmpuint (named.status, ==, 409);
          g_assert_cmpint (named.refusal.alert, ==, MCPTT_FLAG_TRUE);
          g_assert_true (mcptt_indicators_are_empty (named.change));
          continue;
        }

      g_assert_cmpuint (named.status, ==, plain.status);
      g_assert_cmpint (named.receipt_kind, ==, plain.receipt_kind);
      g_assert_cmpint (named.change.emergency, ==, plain.change.emergency);
    }
}

/* The right to raise it is all that an alert in an INVITE depends on. */
static void
test_alert_in_a_call (void)
{
  for (guint number = 0; number < N_COMBINATIONS * 12; number++)
    {
      McpttFacts facts = make_facts (number % N_COMBINATIONS);
      guint variant = number / N_COMBINATIONS;
      McpttVerdict verdict;

      facts.imminent_peril = variant % 3;
      facts.call_status = variant / 3 % 2 * 488;
      verdict = mcptt_control_decide_call (&facts, variant >= 6);

      g_assert_cmpint (verdict.change.alert == MCPTT_FLAG_TRUE, ==,
                       facts.alert == MCPTT_FLAG_TRUE
                           && (facts.rights & MCPTT_RIGHT_RAISE_ALERT) != 0);
      g_assert_true (verdict.status == 200 || verdict.change.emergency == MCPTT_FLAG_ABSENT);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/control/table", test_table);
  g_test_add_func ("/control/gates", test_gates);
  g_test_add_func ("/control/named-press", test_named_press);
  g_test_add_func ("/control/alert-in-a-call", test_alert_in_a_call);
  return g_test_run ();
}
