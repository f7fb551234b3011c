/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check-forward.h"

#include <glib/gi18n.h>

#include "desk/forward/request.h"

typedef struct
{
  const TcForwardSetup *setup;
  GArray *lines;
  gboolean is_over;
} Test;

static void
add_failure (GArray *lines, const TcForwardSetup *setup, const char *problem)
{
  tc_check_lines_add (lines, TC_VERDICT_FAILED, _ ("Forwarding to %s: %s"), setup->name, problem);
}

static void
add_description (GArray *lines, const TcForwardSetup *setup)
{
  g_autofree char *topics = tc_topics_to_text (setup->topics);

  tc_check_lines_add (lines, TC_VERDICT_OK,
                      setup->secret_file != NULL ? _ ("Forwarding to %s at %s, signed: %s")
                                                 : _ ("Forwarding to %s at %s, not signed: %s"),
                      setup->name, setup->host, topics);
}

void
tc_check_forwards (const TcConfig *config, GArray *lines)
{
  for (guint i = 0; i < config->forwards->len; i++)
    {
      const TcForwardSetup *setup = config->forwards->pdata[i];
      g_autoptr (GError) error = NULL;
      g_autoptr (TcForwardFiles) files = tc_forward_files_load (setup, &error);

      if (files != NULL)
        add_description (lines, setup);
      else
        add_failure (lines, setup, error->message);
    }
}

static void
on_answer (const TcHttpsResult *result, gpointer data)
{
  Test *test = data;

  test->is_over = TRUE;
  if (result->failure != NULL)
    add_failure (test->lines, test->setup, result->failure);
  else
    tc_check_lines_add (test->lines, TC_VERDICT_OK, _ ("Forwarding to %s: it has taken the test"),
                        test->setup->name);
}

static void
send_test (const TcForwardSetup *setup, GArray *lines)
{
  g_autoptr (TcForwardFiles) files = tc_forward_files_load (setup, NULL);
  g_autoptr (TcForwardMessage) message = tc_forward_message_new_test (setup);
  Test test = { setup, lines };
  TcHttps *https;

  if (files == NULL)
    {
      tc_check_lines_add (lines, TC_VERDICT_SKIPPED, _ ("Forwarding to %s: the test"), setup->name);
      return;
    }

  https = tc_https_new (&setup->tls);
  tc_forward_request_send (https, setup, files, message, on_answer, &test);
  while (!test.is_over)
    g_main_context_iteration (NULL, TRUE);
  tc_https_free (https);
}

void
tc_check_forwards_with_test (const TcConfig *config, GArray *lines)
{
  if (config->forwards->len == 0)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, "%s",
                        _ ("There is no [forward NAME] section to send a test to."));

  for (guint i = 0; i < config->forwards->len; i++)
    send_test (config->forwards->pdata[i], lines);
}

void
tc_check_forwarding_state (TcDesk *desk, GArray *lines)
{
  const GPtrArray *setups = tc_desk_get_config (desk)->forwards;
  TcForwarding *forwarding = tc_desk_get_forwarding (desk);

  for (guint i = 0; forwarding != NULL && i < setups->len; i++)
    if (tc_forwarding_get_problem (forwarding, i) != NULL)
      add_failure (lines, setups->pdata[i], tc_forwarding_get_problem (forwarding, i));
    else
      add_description (lines, setups->pdata[i]);
}
