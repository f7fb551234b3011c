/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <glib/gstdio.h>
#include <unistd.h>

#include "base/key-file-editor.h"
#include "base/text.h"
#include "client/sent-tokens.h"
#include "desk/config/config-draft.h"
#include "support.h"

#define MARK "\xef\xbb\xbf"
#define WORKING                                                                                    \
  "[account]\nmcptt-id=" DESK "\npsi=sip:mcptt@mc.example\nproxy=sip:127.0.0.1\n"                  \
  "[documents]\ncms-root=https://localhost/xcap\n"

static GBytes *
encode (const char *text, const char *charset)
{
  gsize size = 0;
  char *data = g_convert (text, -1, charset, "UTF-8", NULL, &size, NULL);

  g_assert_nonnull (data);
  return g_bytes_new_take (data, size);
}

static char *
put (const char *folder, const char *text, const char *charset)
{
  char *path = g_build_filename (folder, "desk.conf", NULL);
  g_autoptr (GBytes) bytes = encode (text, charset);

  g_mkdir_with_parents (folder, 0700);
  g_assert_true (g_file_set_contents_full (path, g_bytes_get_data (bytes, NULL),
                                           (gssize) g_bytes_get_size (bytes),
                                           G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
  return path;
}

static void
assert_holds (const char *path, const char *text, const char *charset)
{
  g_autoptr (GBytes) found = tc_file_read (path, NULL);
  g_autoptr (GBytes) wanted = encode (text, charset);

  g_assert_cmpmem (g_bytes_get_data (found, NULL), g_bytes_get_size (found),
                   g_bytes_get_data (wanted, NULL), g_bytes_get_size (wanted));
}

static void
test_only_the_value_changes (void)
{
  static const struct
  {
    const char *charset;
    const char *before;
    const char *value; /* of [a] k */
    const char *after;
    const char *new_charset;
  } cases[] = {
    { "UTF-8", "# é\n [ A ]\n K = “1” \nx=2", "ü", "# é\n [ A ]\n K = ü\nx=2" },
    { "UTF-8", "[a]\nK=“1”\n", "1", "[a]\nK=“1”\n" },
    { "UTF-8", MARK "[a]\r\nx=2\r\n\r\n# b\r\n[b]\r\n", "1",
      MARK "[a]\r\nx=2\r\nk=1\r\n\r\n# b\r\n[b]\r\n" },
    { "UTF-8", "[a] # one\nk = 1  # since May\n", "2", "[a] # one\nk = 2  # since May\n" },
    { "UTF-8", "[a]\nk=1\n", "Map #2", "[a]\nk=\"Map #2\"\n" },
    { "UTF-8", "[a]\rx=2", "1", "[a]\rx=2\rk=1\r" },
    { "UTF-8", "[b]\nk=2", "1", "[b]\nk=2\n\n[a]\nk=1\n" },
    { "UTF-8", "[a]\n# k\nk=1\r\nx=2\n", " ", "[a]\n# k\nx=2\n" },
    { "UTF-8", "[a]\nk=\n", "1\n[b]\nx=2", "[a]\nk=1 [b] x=2\n" },
    { "UTF-8", "x=0\n[a]\nk=1\nK=2\noops", "3", "# x=0\n[a]\nk=3\n# K=2\n# oops" },
    { "UTF-16LE", MARK "[a]\r\nk=1\r\n", "ü", MARK "[a]\r\nk=ü\r\n" },
    { "UTF-16BE", "[a]\nk=1\n", "ü", "[a]\nk=ü\n" },
    { "UTF-32LE", MARK "[a]\nk=1\n", "ü", MARK "[a]\nk=ü\n" },
    { "WINDOWS-1252", "; 5 €\r\n[a]\r\nk=1\r\n", "ü", "; 5 €\r\n[a]\r\nk=ü\r\n" },
    { "WINDOWS-1252", "; 5 €\n[a]\nk=1\n", "Ж", "; 5 €\n[a]\nk=Ж\n", "UTF-8" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = put (g_get_user_config_dir (), cases[i].before, cases[i].charset);
      g_autoptr (TcKeyFileEditor) editor = tc_key_file_editor_open (path, NULL);

      tc_key_file_editor_set (editor, "a/k", cases[i].value);
      g_assert_true (tc_key_file_editor_save (editor, NULL));
      assert_holds (path, cases[i].after,
                    cases[i].new_charset != NULL ? cases[i].new_charset : cases[i].charset);
    }
}

static gboolean
save (const char *path, const char *key, const char *value)
{
  TcConfigDraft *draft = tc_config_draft_new (path);
  g_autoptr (GError) error = NULL;
  g_autoptr (TcConfig) config = NULL;

  tc_config_draft_set (draft, key, value);
  config = tc_config_draft_save (draft, &error);
  tc_config_draft_free (draft);
  g_assert_true ((config == NULL) != (error == NULL));
  return config != NULL;
}

static void
test_link_and_mode_stay (void)
{
  g_autofree char *path = put (g_get_user_config_dir (), WORKING, "UTF-8");
  g_autofree char *alias = g_strconcat (path, ".link", NULL);
  GStatBuf status;

  g_assert_no_errno (symlink (path, alias));
  g_assert_no_errno (g_chmod (path, 0660));
  g_assert_true (save (alias, "alarm/pause", "5"));

  assert_holds (path, WORKING "\n[alarm]\npause=5\n", "UTF-8");
  g_assert_true (g_file_test (alias, G_FILE_TEST_IS_SYMLINK));
  g_assert_no_errno (g_stat (path, &status));
  g_assert_cmpint (status.st_mode & 0777, ==, 0660);
}

static void
test_refusals_write_nothing (void)
{
  g_autofree char *own = put (g_get_user_config_dir (), WORKING, "UTF-8");
  g_autofree char *shared = put (g_get_system_config_dirs ()[0], WORKING, "UTF-8");

  g_assert_null (tc_config_draft_check_lock (own));
  g_assert_false (save (own, "alarm/pause", "long"));
  g_assert_false (save (own, "account/mcptt-id", ""));

  g_assert_no_errno (g_chmod (g_get_user_config_dir (), 0500));
  g_assert_false (save (own, "alarm/pause", "5"));
  g_assert_no_errno (g_chmod (g_get_user_config_dir (), 0700));
  g_assert_no_errno (g_chmod (own, 0400));
  g_assert_false (save (own, "alarm/pause", "5"));
  assert_holds (own, WORKING, "UTF-8");

  g_assert_nonnull (strstr (tc_config_draft_check_lock (shared), "whole system"));
  g_assert_false (save (shared, "alarm/pause", "5"));
  assert_holds (shared, WORKING, "UTF-8");
}

static void
test_quoted_tokens_are_hidden (void)
{
  g_autofree char *hidden = NULL;

  tc_sent_tokens_add ("eyJhbGciOiJSUzI1NiJ9.older.signature");
  tc_sent_tokens_add ("eyJhbGciOiJSUzI1NiJ9.newer.signature");
  hidden = tc_sent_tokens_hide (
      "eyJ: eyJhbGciOiJSUzI1NiJ9.older.signature, eyJhbGciOiJSUzI1NiJ9.newer.si…");
  g_assert_cmpstr (hidden, ==, "eyJ: [removed], [removed]…");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func ("/draft/only-the-value-changes", test_only_the_value_changes);
  g_test_add_func ("/draft/link-and-mode-stay", test_link_and_mode_stay);
  g_test_add_func ("/draft/refusals-write-nothing", test_refusals_write_nothing);
  g_test_add_func ("/support/quoted-tokens-are-hidden", test_quoted_tokens_are_hidden);
  return g_test_run ();
}
