/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/key-file-editor.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "base/text.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef struct
{
  const char *charset;
  gboolean marked;
} Encoding;

struct _TcKeyFileEditor
{
  char *path;
  GString *text;
  Encoding encoding;
  const char *line_end;
  GArray *bad_lines;
  TcKeyFile *keys;
};

static GBytes *
encode (const char *text, Encoding encoding)
{
  g_autofree char *whole = g_strconcat (encoding.marked ? BYTE_ORDER_MARK : "", text, NULL);
  gsize size = 0;
  char *data = g_convert (whole, -1, encoding.charset, "UTF-8", NULL, &size, NULL);

  return data != NULL ? g_bytes_new_take (data, size) : NULL;
}

/* The one that makes @bytes of @text again, short of any terminator. */
static Encoding
find_encoding (const char *text, GBytes *bytes)
{
  static const char *const charsets[] = { "UTF-8",    "UTF-32LE",     "UTF-32BE",  "UTF-16LE",
                                          "UTF-16BE", "WINDOWS-1252", "ISO-8859-1" };

  for (gsize i = 0; *text != '\0' && i < 2 * G_N_ELEMENTS (charsets); i++)
    {
      Encoding encoding = { charsets[i / 2], i % 2 == 0 };
      g_autoptr (GBytes) again = encode (text, encoding);

      if (again != NULL && g_bytes_get_size (again) <= g_bytes_get_size (bytes)
          && memcmp (g_bytes_get_data (again, NULL), g_bytes_get_data (bytes, NULL),
                     g_bytes_get_size (again))
                 == 0)
        return encoding;
    }

  return (Encoding){ "UTF-8" };
}

static const char *
find_line_end (const char *text)
{
  const char *end = text + strcspn (text, "\r\n");

  if (*end != '\r')
    return "\n";
  return end[1] == '\n' ? "\r\n" : "\r";
}

static const char *
skip_line (const char *text)
{
  text += strcspn (text, "\r\n");
  text += *text == '\r';
  return text + (*text == '\n');
}

/* Where @line starts, or the end of the text. */
static gssize
locate (TcKeyFileEditor *self, long line)
{
  const char *start = self->text->str;

  for (; line > 1; line--)
    start = skip_line (start);

  return start - self->text->str;
}

static GString *
comment_out (const char *text, const GArray *lines)
{
  GString *result = g_string_new (NULL);
  guint next = 0;

  for (long line = 1; *text != '\0'; line++, text = skip_line (text))
    {
      if (next < lines->len && g_array_index (lines, long, next) == line)
        {
          g_string_append (result, "# ");
          next++;
        }
      g_string_append_len (result, text, skip_line (text) - text);
    }

  return result;
}

TcKeyFileEditor *
tc_key_file_editor_open (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      g_file_test (path, G_FILE_TEST_EXISTS) ? tc_file_read (path, error) : g_bytes_new (NULL, 0);
  g_autofree char *text = bytes != NULL ? tc_text_decode (bytes) : NULL;
  TcKeyFileEditor *self;

  if (bytes != NULL && text == NULL)
    tc_error_at (error, path, 0, _ ("This is not a text file. Save it as UTF-8."));
  if (text == NULL)
    return NULL;

  self = g_new (TcKeyFileEditor, 1);
  *self = (TcKeyFileEditor){ g_strdup (path), NULL, find_encoding (text, bytes),
                             find_line_end (text), g_array_new (FALSE, FALSE, sizeof (long)) };
  self->keys = tc_key_file_salvage (text, path, self->bad_lines);
  self->text = comment_out (text, self->bad_lines);
  return self;
}

void
tc_key_file_editor_free (TcKeyFileEditor *self)
{
  tc_key_file_free (self->keys);
  g_array_unref (self->bad_lines);
  g_string_free (self->text, TRUE);
  g_free (self->path);
  g_free (self);
}

TcKeyFile *
tc_key_file_editor_get_keys (TcKeyFileEditor *self)
{
  return self->keys;
}

const GArray *
tc_key_file_editor_get_bad_lines (TcKeyFileEditor *self)
{
  return self->bad_lines;
}

/* A comment after the value stays. */
static void
replace_value (TcKeyFileEditor *self, long line, const char *value)
{
  const char *start = strchr (self->text->str + locate (self, line), '=') + 1;
  g_autofree char *rest = g_strndup (start, strcspn (start, "\r\n"));
  gsize length = tc_key_file_measure_value (rest);
  gsize end = rest[length + strspn (rest + length, " \t")] == '\0' ? strlen (rest) : length;
  gsize indent = MIN (strspn (rest, " \t"), end);
  gssize offset = start - self->text->str + (gssize) indent;

  g_string_erase (self->text, offset, (gssize) (end - indent));
  g_string_insert (self->text, offset, value);
}

static void
add_key (TcKeyFileEditor *self, const char *key, const char *value)
{
  const char *name = strchr (key, '/') + 1;
  g_autofree char *section = g_strndup (key, (gsize) (name - key - 1));
  g_autofree char *line = g_strconcat (name, "=", value, self->line_end, NULL);
  long section_end = tc_key_file_get_section_end (self->keys, section);
  gssize offset = section_end > 0 ? locate (self, section_end + 1) : (gssize) self->text->len;

  if (offset > 0 && strchr ("\r\n", self->text->str[offset - 1]) == NULL)
    offset = (gssize) g_string_append (self->text, self->line_end)->len;

  if (section_end > 0)
    g_string_insert (self->text, offset, line);
  else
    g_string_append_printf (self->text, "%s[%s]%s%s", offset > 0 ? self->line_end : "", section,
                            self->line_end, line);
}

void
tc_key_file_editor_set (TcKeyFileEditor *self, const char *key, const char *value)
{
  g_autoptr (GArray) no_bad_lines = g_array_new (FALSE, FALSE, sizeof (long));
  g_autofree char *one_line = tc_text_printable (value);
  g_autofree char *spelled = tc_key_file_measure_value (one_line) < strlen (one_line)
                                 ? g_strdup_printf ("\"%s\"", one_line)
                                 : g_strdup (one_line);
  long line = tc_key_file_get_line (self->keys, key);

  if (g_strcmp0 (tc_key_file_get (self->keys, key), tc_text_or_null (one_line)) == 0)
    return;

  if (*one_line == '\0')
    g_string_erase (self->text, locate (self, line), locate (self, line + 1) - locate (self, line));
  else if (line > 0)
    replace_value (self, line, spelled);
  else
    add_key (self, key, spelled);

  tc_key_file_free (self->keys);
  self->keys = tc_key_file_salvage (self->text->str, self->path, no_bad_lines);
}

GBytes *
tc_key_file_editor_to_bytes (TcKeyFileEditor *self)
{
  g_autoptr (GBytes) bytes = encode (self->text->str, self->encoding);
  g_autofree char *read_back = bytes != NULL ? tc_text_decode (bytes) : NULL;

  return g_strcmp0 (read_back, self->text->str) == 0
             ? g_steal_pointer (&bytes)
             : g_bytes_new (self->text->str, self->text->len);
}

gboolean
tc_key_file_editor_save (TcKeyFileEditor *self, GError **error)
{
  g_autoptr (GBytes) bytes = tc_key_file_editor_to_bytes (self);
  g_autofree char *folder = g_path_get_dirname (self->path);
  g_autofree char *target = realpath (self->path, NULL);
  GStatBuf old;
  gboolean exists = target != NULL && g_stat (target, &old) == 0;

  g_mkdir_with_parents (folder, 0700);
  if (!g_file_set_contents_full (exists ? target : self->path, g_bytes_get_data (bytes, NULL),
                                 (gssize) g_bytes_get_size (bytes),
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                 exists ? (int) (old.st_mode & 0777) : 0666, error))
    return FALSE;

  /* The owner is kept as far as this user may set it. The file is saved either way. */
  if (exists && chown (target, old.st_uid, old.st_gid) != 0
      && chown (target, (uid_t) -1, old.st_gid) != 0)
    g_debug ("%s has a new owner", target);
  if (exists)
    g_chmod (target, old.st_mode & 0777);

  return TRUE;
}
