/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/text.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define REPLACEMENT_CHARACTER 0xfffd

static const char *
detect_encoding (const guchar *data, gsize length)
{
  if (length >= 2)
    {
      if ((data[0] == 0xff && data[1] == 0xfe) || (data[0] != 0 && data[1] == 0))
        return "UTF-16LE";
      if ((data[0] == 0xfe && data[1] == 0xff) || (data[0] == 0 && data[1] != 0))
        return "UTF-16BE";
    }

  return g_utf8_validate_len ((const char *) data, strnlen ((const char *) data, length), NULL)
             ? "UTF-8"
             : "WINDOWS-1252";
}

char *
tc_text_decode (GBytes *bytes)
{
  gsize length = 0;
  gsize written = 0;
  const char *data = g_bytes_get_data (bytes, &length);
  g_autofree char *text = NULL;

  if (length == 0)
    return g_strdup ("");

  text = g_convert (data, (gssize) length, "UTF-8", detect_encoding ((const guchar *) data, length),
                    NULL, &written, NULL);
  if (text == NULL)
    return NULL;

  /* Some senders count the C string's terminator; any other NUL means binary data. */
  while (written > 0 && text[written - 1] == '\0')
    written--;
  if (strlen (text) != written)
    return NULL;

  return g_strdup (g_str_has_prefix (text, BYTE_ORDER_MARK) ? text + strlen (BYTE_ORDER_MARK)
                                                            : text);
}

static gunichar
printable_character (gunichar c)
{
  const gunichar zero_width_non_joiner = 0x200c;
  const gunichar zero_width_joiner = 0x200d;

  switch (g_unichar_type (c))
    {
    case G_UNICODE_CONTROL:
    case G_UNICODE_LINE_SEPARATOR:
    case G_UNICODE_PARAGRAPH_SEPARATOR:
    case G_UNICODE_SPACE_SEPARATOR:
      return g_unichar_isspace (c) ? ' ' : REPLACEMENT_CHARACTER;
    case G_UNICODE_FORMAT:
      /* Persian and the Indic scripts cannot be spelled without the joiners. */
      return c == zero_width_joiner || c == zero_width_non_joiner ? c : REPLACEMENT_CHARACTER;
    default:
      return c;
    }
}

char *
tc_text_printable (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *line = g_string_sized_new (strlen (valid));

  for (const char *p = valid; *p != '\0'; p = g_utf8_next_char (p))
    g_string_append_unichar (line, printable_character (g_utf8_get_char (p)));

  return g_strstrip (g_string_free (line, FALSE));
}

gboolean
tc_text_to_unsigned (const char *text, guint64 max, guint64 *out_value)
{
  g_autofree char *trimmed = g_strdup (text);

  return trimmed != NULL
         && g_ascii_string_to_unsigned (g_strstrip (trimmed), 10, 0, max, out_value, NULL);
}

void
tc_text_set (char **field, const char *value)
{
  char *copy = g_strdup (value);

  g_free (*field);
  *field = copy;
}

GBytes *
tc_file_read (const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  GStatBuf status;
  char *contents = NULL;
  gsize length = 0;

  if (g_stat (path, &status) != 0)
    tc_error_at (error, path, 0, _ ("%s. Check the path."), g_strerror (errno));
  else if (S_ISDIR (status.st_mode))
    tc_error_at (error, path, 0, _ ("This is a folder. Name a file."));
  else if ((gsize) status.st_size > TC_MAX_FILE_SIZE)
    tc_error_at (error, path, 0, _ ("The file is over the limit of 16 MiB. Check the path."));
  else if (!g_file_get_contents (path, &contents, &length, &cause))
    tc_error_at (error, path, 0, "%s", cause->message);
  else
    return g_bytes_new_take (contents, length);

  return NULL;
}

char *
tc_file_read_text (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (path, error);
  char *text = bytes != NULL ? tc_text_decode (bytes) : NULL;

  if (bytes != NULL && text == NULL)
    tc_error_at (error, path, 0, _ ("This is not a text file. Save it as UTF-8."));

  return text;
}

char *
tc_file_read_secret (const char *path, GError **error)
{
  g_autofree char *text = tc_file_read_text (path, error);
  gsize length = text != NULL ? strcspn (text, "\r\n") : 0;

  if (text != NULL && length == 0)
    tc_error_at (error, path, 1, _ ("The first line is empty. Put the secret there."));

  return length > 0 ? g_strndup (text, length) : NULL;
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
tc_folder_list (const char *folder, const char *suffix, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) dir = g_dir_open (folder, 0, &cause);
  GPtrArray *paths;
  const char *name;

  if (dir == NULL)
    {
      tc_error_at (error, folder, 0, _ ("%s. Name a folder of documents."), cause->message);
      return NULL;
    }

  paths = g_ptr_array_new ();
  while ((name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *lower = g_ascii_strdown (name, -1);

      if (*name != '.' && g_str_has_suffix (lower, suffix))
        g_ptr_array_add (paths, g_build_filename (folder, name, NULL));
    }

  g_ptr_array_sort (paths, compare_paths);
  g_ptr_array_add (paths, NULL);
  return (GStrv) g_ptr_array_free (paths, FALSE);
}
