/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/key-file.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"

/* So many signs are tried as the start of a comment, which keeps a long line from taking long. */
#define MAX_COMMENT_SIGNS 16

typedef struct
{
  char *key;
  char *value;
  char *whole; /* with what looks like a comment after it */
  char *list;  /* as far as a "#" comment, since semicolons part a list's items */
  long line;
} Entry;

struct _TcKeyFile
{
  char *path;
  GPtrArray *entries;
  GHashTable *by_key;
  GHashTable *known_keys;
  GHashTable *section_ends; /* name → the last line that is its heading or one of its keys */
};

static void
entry_free (gpointer data)
{
  Entry *entry = data;

  g_free (entry->key);
  g_free (entry->value);
  g_free (entry->whole);
  g_free (entry->list);
  g_free (entry);
}

static Entry *
find_entry (TcKeyFile *self, const char *key)
{
  return g_hash_table_lookup (self->by_key, key);
}

char *
tc_key_spell (const char *key)
{
  const char *slash = strchr (key, '/');

  return g_strdup_printf ("[%.*s] %s", (int) (slash - key), key, slash + 1);
}

/* Takes off one pair of quotes, a word processor's too, if it holds the whole value. */
static char *
unquote (const char *value)
{
  static const char *const quotes[][2] = { { "\"", "\"" }, { "'", "'" }, { "“", "”" }, { "‘", "’" },
                                           { "„", "“" },   { "”", "”" }, { "«", "»" } };

  for (gsize i = 0; i < G_N_ELEMENTS (quotes); i++)
    {
      const char *start =
          g_str_has_prefix (value, quotes[i][0]) ? value + strlen (quotes[i][0]) : "";
      const char *end = strstr (start, quotes[i][1]);

      /* An apostrophe inside is no closing quote, unless a separator follows. */
      while (end != NULL && strchr (" ,;", end[strlen (quotes[i][1])]) == NULL)
        end = strstr (end + 1, quotes[i][1]);

      if (end != NULL && end[strlen (quotes[i][1])] == '\0')
        return g_strstrip (g_strndup (start, (gsize) (end - start)));
    }

  return g_strdup (value);
}

static gboolean
is_quoted (const char *text, gsize length)
{
  g_autofree char *value = g_strstrip (g_strndup (text, length));
  g_autofree char *plain = unquote (value);

  return !g_str_equal (value, plain);
}

/* A comment starts with one of @signs after white space, and outside quotes. A semicolon needs a
 * space after it too, because a URI's parameters start with one. */
static gsize
measure_value (const char *text, const char *signs)
{
  gsize length = strlen (text);
  gsize first = length;
  guint candidates = 0;

  if (text[0] == '#' && g_ascii_isspace (text[1]))
    return 0;

  for (gsize i = 1; i < length && candidates < MAX_COMMENT_SIGNS; i++)
    if (g_ascii_isspace (text[i - 1]) && strchr (signs, text[i]) != NULL
        && (text[i] == '#' || i + 1 == length || g_ascii_isspace (text[i + 1])))
      {
        first = MIN (first, i);
        candidates++;
        if (is_quoted (text, i))
          {
            length = first = i;
            break;
          }
      }

  length = is_quoted (text, length) ? length : first;
  while (length > 0 && g_ascii_isspace (text[length - 1]))
    length--;

  return length;
}

gsize
tc_key_file_measure_value (const char *text)
{
  return measure_value (text, "#;");
}

static char *
read_value (const char *text, const char *comment_signs)
{
  g_autofree char *value = g_strstrip (g_strndup (text, measure_value (text, comment_signs)));

  return unquote (value);
}

/* The items between any of @separators, without their quotes. None is empty. */
static GStrv
split (const char *value, const char *separators)
{
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();
  g_auto (GStrv) pieces = g_strsplit_set (value != NULL ? value : "", separators, -1);

  for (guint i = 0; pieces[i] != NULL; i++)
    {
      g_autofree char *item = unquote (g_strstrip (pieces[i]));

      if (*item != '\0')
        g_strv_builder_add (items, item);
    }

  return g_strv_builder_end (items);
}

static gboolean
add_entry (TcKeyFile *self, const char *section, char *text, long line, GError **error)
{
  char *equals = strchr (text, '=');
  g_autofree char *name = NULL;
  g_autofree char *key = NULL;
  Entry *entry;

  if (equals == NULL || equals == text)
    return tc_error_at (error, self->path, line,
                        _ ("Write “key=value” or “[section]”, or start the line with “#”."));
  if (section == NULL)
    return tc_error_at (error, self->path, line,
                        _ ("This key is in no section. Put a “[section]” line above it."));

  *equals = '\0';
  name = g_ascii_strdown (g_strstrip (text), -1);
  key = g_strconcat (section, "/", name, NULL);

  entry = find_entry (self, key);
  if (entry != NULL)
    return tc_error_at (error, self->path, line,
                        _ ("“%s” is already set on line %ld. Keep one of the two."), name,
                        entry->line);

  entry = g_new (Entry, 1);
  *entry = (Entry){ .key = g_steal_pointer (&key),
                    .value = read_value (equals + 1, "#;"),
                    .whole = read_value (equals + 1, ""),
                    .list = read_value (equals + 1, "#"),
                    .line = line };
  g_ptr_array_add (self->entries, entry);
  g_hash_table_insert (self->by_key, entry->key, entry);
  return TRUE;
}

/* With @bad_lines, the lines that cannot be read are listed there, and parsing does not fail. */
static TcKeyFile *
parse_text (const char *contents, const char *path, GArray *bad_lines, GError **error)
{
  g_autoptr (TcKeyFile) self = g_new0 (TcKeyFile, 1);
  g_autofree char *section = NULL;
  g_auto (GStrv) lines = NULL;
  self->path = g_strdup (path);
  self->entries = g_ptr_array_new_with_free_func (entry_free);
  self->by_key = g_hash_table_new (g_str_hash, g_str_equal);
  self->known_keys = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  self->section_ends = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  lines = tc_text_split_lines (contents);
  for (long i = 0; lines[i] != NULL; i++)
    {
      g_autofree char *text = tc_text_printable (lines[i]);

      if (*text == '\0' || *text == '#' || *text == ';')
        continue;

      if (*text == '[')
        text[tc_key_file_measure_value (text)] = '\0';

      if (*text == '[' && g_str_has_suffix (text, "]"))
        {
          g_free (section);
          section = g_strstrip (g_ascii_strdown (text + 1, (gssize) strlen (text) - 2));
        }
      else if (!add_entry (self, section, text, i + 1, error))
        {
          if (bad_lines == NULL)
            return NULL;
          g_array_append_vals (bad_lines, &(long){ i + 1 }, 1);
        }

      if (section != NULL)
        g_hash_table_insert (self->section_ends, g_strdup (section), GINT_TO_POINTER (i + 1));
    }

  return g_steal_pointer (&self);
}

TcKeyFile *
tc_key_file_parse (GBytes *bytes, const char *path, GError **error)
{
  g_autofree char *contents = tc_text_decode (bytes);

  if (contents == NULL)
    {
      tc_error_at (error, path, 0, _ ("This is not a text file. Save it as UTF-8."));
      return NULL;
    }

  return parse_text (contents, path, NULL, error);
}

TcKeyFile *
tc_key_file_salvage (const char *text, const char *path, GArray *bad_lines)
{
  return parse_text (text, path, bad_lines, NULL);
}

TcKeyFile *
tc_key_file_load (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (path, error);

  return bytes != NULL ? tc_key_file_parse (bytes, path, error) : NULL;
}

void
tc_key_file_free (TcKeyFile *self)
{
  g_free (self->path);
  g_hash_table_unref (self->by_key);
  g_ptr_array_unref (self->entries);
  g_hash_table_unref (self->known_keys);
  g_hash_table_unref (self->section_ends);
  g_free (self);
}

GStrv
tc_key_file_list_keys (TcKeyFile *self)
{
  g_autoptr (GStrvBuilder) keys = g_strv_builder_new ();

  for (guint i = 0; i < self->entries->len; i++)
    g_strv_builder_add (keys, ((const Entry *) self->entries->pdata[i])->key);

  return g_strv_builder_end (keys);
}

static int
compare_sections (gconstpointer a, gconstpointer b, gpointer self)
{
  return (int) (tc_key_file_get_section_end (self, a) - tc_key_file_get_section_end (self, b));
}

GStrv
tc_key_file_list_sections (TcKeyFile *self)
{
  g_autoptr (GStrvBuilder) sections = g_strv_builder_new ();
  g_autoptr (GList) names =
      g_list_sort_with_data (g_hash_table_get_keys (self->section_ends), compare_sections, self);

  for (const GList *l = names; l != NULL; l = l->next)
    g_strv_builder_add (sections, l->data);

  return g_strv_builder_end (sections);
}

const char *
tc_key_file_get_origin (TcKeyFile *self)
{
  return self->path;
}

long
tc_key_file_get_line (TcKeyFile *self, const char *key)
{
  const Entry *entry = find_entry (self, key);

  return entry != NULL ? entry->line : 0;
}

long
tc_key_file_get_section_end (TcKeyFile *self, const char *section)
{
  return GPOINTER_TO_INT (g_hash_table_lookup (self->section_ends, section));
}

const char *
tc_key_file_get (TcKeyFile *self, const char *key)
{
  const Entry *entry = find_entry (self, key);

  g_hash_table_add (self->known_keys, g_strdup (key));
  return entry != NULL && *entry->value != '\0' ? entry->value : NULL;
}

const char *
tc_key_file_require (TcKeyFile *self, const char *key, const char *example, GError **error)
{
  const char *value = tc_key_file_get (self, key);

  if (value == NULL)
    {
      const Entry *entry = find_entry (self, key);
      g_autofree char *spelled = tc_key_spell (key);

      tc_error_at (error, self->path, entry != NULL ? entry->line : 0,
                   _ ("%s is missing. Add a line such as “%s=%s”."), spelled, strchr (key, '/') + 1,
                   example);
    }

  return value;
}

/* A path that names nothing as it stands may have been typed on Windows, or with its accents
 * composed otherwise than in the file's name, as macOS does. */
static char *
resolve (TcKeyFile *self, const char *path)
{
  g_autofree char *file = g_canonicalize_filename (self->path, NULL);
  g_autofree char *folder = g_path_get_dirname (file);
  g_autofree char *slashed = g_strdelimit (g_strdup (path), "\\", '/');
  g_autofree char *composed = g_utf8_normalize (slashed, -1, G_NORMALIZE_NFC);
  g_autofree char *decomposed = g_utf8_normalize (slashed, -1, G_NORMALIZE_NFD);
  const char *const spellings[] = { path, composed, decomposed };

  for (gsize i = 0; i < G_N_ELEMENTS (spellings); i++)
    {
      g_autofree char *candidate = g_canonicalize_filename (spellings[i], folder);

      if (g_file_test (candidate, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&candidate);
    }

  return g_canonicalize_filename (slashed, folder);
}

/* A file or folder whose name only looks as if a comment followed is still found. */
char *
tc_key_file_get_path (TcKeyFile *self, const char *key)
{
  const char *value = tc_key_file_get (self, key);
  g_autofree char *whole = value != NULL ? resolve (self, find_entry (self, key)->whole) : NULL;

  if (whole == NULL || g_file_test (whole, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&whole);

  return resolve (self, value);
}

/* Whether what follows " ; " is a further item of a list, and no comment. */
static gboolean
has_file_after_semicolon (TcKeyFile *self, const Entry *entry)
{
  g_auto (GStrv) names = split (entry->list, ";");
  g_autofree char *second = g_strv_length (names) > 1 ? resolve (self, names[1]) : NULL;

  return second != NULL
         && (g_file_test (second, G_FILE_TEST_EXISTS) || strchr (names[1], '.') != NULL);
}

GStrv
tc_key_file_get_paths (TcKeyFile *self, const char *key)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  g_autofree char *whole = tc_key_file_get_path (self, key);
  const Entry *entry = find_entry (self, key);
  const char *value = whole != NULL ? entry->list : NULL;

  if (whole != NULL && g_file_test (whole, G_FILE_TEST_EXISTS)
      && (g_str_equal (value, entry->value) || !has_file_after_semicolon (self, entry)))
    g_strv_builder_add (paths, whole);
  else if (whole != NULL)
    {
      g_auto (GStrv) names = split (value, strchr (value, ';') != NULL ? ";" : " ");

      for (guint i = 0; names[i] != NULL; i++)
        {
          g_autofree char *path = resolve (self, names[i]);

          g_strv_builder_add (paths, path);
        }
    }

  return g_strv_builder_end (paths);
}

GStrv
tc_key_file_get_words (TcKeyFile *self, const char *key)
{
  return split (tc_key_file_get (self, key), ", ");
}

gboolean
tc_key_file_get_choice (TcKeyFile *self, const char *key, const char *const *choices, guint *value,
                        GError **error)
{
  const char *text = tc_key_file_get (self, key);
  g_autofree char *list = NULL;
  g_autofree char *fix = NULL;

  if (text == NULL)
    return TRUE;

  for (guint i = 0; choices[i] != NULL; i++)
    if (g_ascii_strcasecmp (text, choices[i]) == 0)
      {
        *value = i;
        return TRUE;
      }

  list = g_strjoinv (", ", (char **) choices);
  fix = g_strdup_printf (_ ("Write one of: %s."), list);
  return tc_key_file_reject (self, key, fix, error);
}

gboolean
tc_key_file_get_boolean (TcKeyFile *self, const char *key, gboolean *value, GError **error)
{
  static const char *const words[] = { "false", "true", NULL };
  guint choice = *value != FALSE;

  if (!tc_key_file_get_choice (self, key, words, &choice, error))
    return FALSE;

  *value = choice != 0;
  return TRUE;
}

gboolean
tc_key_file_get_number (TcKeyFile *self, const char *key, guint min, guint max, guint *value,
                        GError **error)
{
  const char *text = tc_key_file_get (self, key);
  g_autofree char *fix = NULL;
  guint64 number = 0;

  if (text == NULL)
    return TRUE;

  if (tc_text_to_unsigned (text, max, &number) && number >= min)
    {
      *value = (guint) number;
      return TRUE;
    }

  fix = g_strdup_printf (_ ("Write a whole number from %u to %u."), min, max);
  return tc_key_file_reject (self, key, fix, error);
}

gboolean
tc_key_file_reject (TcKeyFile *self, const char *key, const char *fix, GError **error)
{
  const Entry *entry = find_entry (self, key);
  g_autofree char *spelled = tc_key_spell (key);

  g_return_val_if_fail (entry != NULL, FALSE);

  return tc_error_at (error, self->path, entry->line, _ ("%s cannot be “%s”. %s"), spelled,
                      entry->value, fix);
}

static guint
edit_distance (const char *a, const char *b)
{
  guint length = (guint) strlen (b);
  g_autofree guint *row = g_new (guint, length + 1);

  for (guint j = 0; j <= length; j++)
    row[j] = j;

  for (; *a != '\0'; a++)
    {
      guint diagonal = row[0]++;

      for (guint j = 1; j <= length; j++)
        {
          guint substitution = diagonal + (*a != b[j - 1]);

          diagonal = row[j];
          row[j] = MIN (substitution, MIN (row[j], row[j - 1]) + 1);
        }
    }

  return row[length];
}

static const char *
nearest_known_key (TcKeyFile *self, const char *key)
{
  const char *nearest = key;
  guint best = G_MAXUINT;
  GHashTableIter iter;
  gpointer known;

  g_hash_table_iter_init (&iter, self->known_keys);
  while (g_hash_table_iter_next (&iter, &known, NULL))
    {
      /* The name counts for more than the section, which people often get wrong. */
      guint distance =
          4 * edit_distance (strchr (key, '/'), strchr (known, '/')) + edit_distance (key, known);

      if (distance < best)
        {
          best = distance;
          nearest = known;
        }
    }

  return nearest;
}

GStrv
tc_key_file_list_unknown (TcKeyFile *self)
{
  g_autoptr (GStrvBuilder) warnings = g_strv_builder_new ();

  for (guint i = 0; i < self->entries->len; i++)
    {
      const Entry *entry = self->entries->pdata[i];

      if (!g_hash_table_contains (self->known_keys, entry->key))
        {
          g_autofree char *spelled = tc_key_spell (entry->key);
          g_autofree char *nearest = tc_key_spell (nearest_known_key (self, entry->key));
          g_autoptr (GError) warning = NULL;

          tc_error_at (&warning, self->path, entry->line,
                       _ ("%s is not a known key and is ignored. The nearest is %s."), spelled,
                       nearest);
          g_strv_builder_add (warnings, warning->message);
        }
    }

  return g_strv_builder_end (warnings);
}
