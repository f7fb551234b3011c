/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/support-bundle.h"

#include <sqlite3.h>
#include <sys/utsname.h>

#include "base/key-file-editor.h"
#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "client/sent-tokens.h"
#include "desk/config/setting.h"
#include "desk/diagnostics/check-forward.h"
#include "desk/diagnostics/check.h"

/* The bundle's own words are not translated: it is read by whoever maintains the program. */

char *
tc_support_describe_message (const TcSipTraceEntry *entry, const char *time)
{
  g_autofree char *text =
      g_strdup_printf ("%s %s %s  %s", time, entry->direction == TC_SIP_SENT ? "→" : "←",
                       entry->summary, entry->peer != NULL ? entry->peer : "");

  return g_strchomp (tc_sent_tokens_hide (text));
}

static void
add_lines (GString *text, const char *heading, void (*check) (TcDesk *, GArray *), TcDesk *desk)
{
  g_autoptr (GArray) lines = tc_check_lines_new ();

  check (desk, lines);
  g_string_append_printf (text, "\n== %s\n", heading);
  for (guint i = 0; i < lines->len; i++)
    {
      const TcCheckLine *line = &g_array_index (lines, TcCheckLine, i);

      g_string_append_printf (text, "%-8s %s\n", tc_verdict_get_word (line->verdict), line->text);
    }
}

char *
tc_support_describe_desk (TcDesk *desk, const char *faults)
{
  const TcBoardState *state = tc_board_get_state (tc_desk_get_board (desk));
  g_autoptr (GPtrArray) trace = tc_sip_trace_read ();
  g_autoptr (GString) text = g_string_new ("\n== State\n");

  g_string_append_printf (
      text,
      "Link: %s. %s\nAlerts: %u active, %u unacknowledged\n"
      "Requests from strangers: %" G_GINT64_FORMAT "\nFaults: %s\n",
      tc_link_state_names[state->link], state->link_reason != NULL ? state->link_reason : "",
      state->active, state->unacknowledged, state->strangers, *faults != '\0' ? faults : "none");
  add_lines (text, "Signing on", tc_check_steps, desk);
  add_lines (text, "Groups", tc_check_groups, desk);
  if (tc_desk_get_config (desk)->forwards->len > 0)
    add_lines (text, "Forwarding", tc_check_forwarding_state, desk);

  g_string_append (text, "\n== SIP trace\n");
  for (guint i = 0; i < trace->len; i++)
    {
      const TcSipTraceEntry *entry = trace->pdata[i];
      g_autofree char *time = tc_time_to_rfc3339 (entry->time);
      g_autofree char *heading = tc_support_describe_message (entry, time);

      g_string_append_printf (text, "\n-- %s\n%s\n", heading, entry->text);
    }

  return tc_sent_tokens_hide (text->str);
}

static void
add_versions (GString *text, const char *versions)
{
  g_autofree char *now = tc_time_to_rfc3339 (g_get_real_time ());
  g_autofree char *system = g_get_os_info (G_OS_INFO_KEY_PRETTY_NAME);
  struct utsname kernel = { "" };

  uname (&kernel);
  g_string_append_printf (text,
                          "Tocsin support bundle, %s\n\n== Versions\n%s\n"
                          "GLib %u.%u.%u\nSQLite %s\n%s\n%s%s, %s %s %s\n",
                          now, versions, glib_major_version, glib_minor_version, glib_micro_version,
                          sqlite3_libversion (), tc_sip_trace_get_stack_version (),
                          tc_program_is_in_flatpak () ? "Flatpak on " : "",
                          system != NULL ? system : "?", kernel.sysname, kernel.release,
                          kernel.machine);
}

/* Takes @text. */
static char *
remove_matches (char *text, const char *pattern)
{
  g_autofree char *taken = text;
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_CASELESS, 0, NULL);
  char *clean = g_regex_replace (regex, taken, -1, 0, "\\1" TC_REMOVED, 0, NULL);

  return clean != NULL ? clean : g_strdup (TC_REMOVED);
}

/* A tile server's key may be anywhere in its URL, and so may a chat service's. An unknown key may
 * hold anything. */
static char *
censor (const char *key, const char *value)
{
  if (g_str_equal (key, "map/tiles"))
    return remove_matches (g_strdup (value), "(://[^/?]*).*");
  if (g_str_equal (key, "room/database")
      && g_regex_match_simple ("password|://[^/]*:.*@", value, 0, 0))
    return g_strdup (TC_REMOVED);
  if (g_regex_match_simple ("^forward .*/(format|events|template-type|exercise)$", key, 0, 0))
    return g_strdup (value);
  if (tc_setting_find (key) != NULL || tc_setting_is_minor (key))
    return g_strdup (value);

  return g_strdup (TC_REMOVED);
}

/* The file's comments are left out, because people keep old passwords in them. */
static void
add_configuration (GString *text, const TcConfig *config)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcKeyFileEditor) editor = tc_key_file_editor_open (config->path, &error);
  TcKeyFile *file = editor != NULL ? tc_key_file_editor_get_keys (editor) : NULL;
  g_auto (GStrv) keys = file != NULL ? tc_key_file_list_keys (file) : NULL;

  g_string_append_printf (text, "\n== Configuration, as saved now\n%s\n",
                          error != NULL ? error->message : config->path);
  for (guint i = 0; keys != NULL && keys[i] != NULL; i++)
    {
      const char *value = tc_key_file_get (file, keys[i]);
      g_autofree char *spelled = tc_key_spell (keys[i]);
      g_autofree char *shown = value != NULL ? censor (keys[i], value) : g_strdup ("");

      g_string_append_printf (text, "%s=%s\n", spelled, shown);
    }

  for (guint i = 0; config->warnings[i] != NULL; i++)
    g_string_append_printf (text, "%s\n", config->warnings[i]);
}

char *
tc_support_make_bundle (const TcConfig *config, const char *versions, const char *desk)
{
  const char *token_file = config->account.access_token_file;
  g_autofree char *token = token_file != NULL ? tc_file_read_secret (token_file, NULL) : NULL;
  g_autoptr (GString) text = g_string_new (NULL);
  char *bundle;

  add_versions (text, versions);
  add_configuration (text, config);
  g_string_append (text, desk);

  /* A server may quote a token in its refusal, and a URL may have a password or a query. */
  if (token != NULL)
    g_string_replace (text, token, TC_REMOVED, 0);
  bundle = g_utf8_make_valid (text->str, -1);
  bundle = remove_matches (bundle, "(\\bhttps?://)[^\\s/@]+(?=@)");
  bundle = remove_matches (bundle, "(\\bhttps?://[^\\s?]+\\?)[^\\s\"<>]+");
  bundle = remove_matches (bundle, "(\\bsips?:[^\\s:@;<>]+:)[^\\s@;<>,]+(?=@)");
  return remove_matches (bundle, "()\\beyJ[\\w-]{8,}\\.[\\w.-]+");
}
