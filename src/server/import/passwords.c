/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/passwords.h"

#include <sys/random.h>

#include "base/text.h"

/* 100 bits, in signs that are not mistaken for each other when they are typed into a radio. */
#define ALPHABET "abcdefghijkmnpqrstuvwxyz23456789"
#define PASSWORD_LENGTH 20

typedef struct
{
  char *text;
  char *id; /* NULL if it has no password, like the next */
  char *password;
} Line;

struct _TcPasswords
{
  char *domain;
  GPtrArray *lines;
  GHashTable *by_id; /* the user's last Line, unless the user has been removed */
  gboolean has_changed;
};

static void
line_free (gpointer data)
{
  Line *line = data;

  g_free (line->text);
  g_free (line->id);
  g_free (line->password);
  g_free (line);
}

/* It reads the line as the server does. */
static const Line *
add_line (TcPasswords *self, const char *text)
{
  g_autofree char *name = g_strstrip (g_strdup (text));
  char *colon = strchr (name, ':');
  Line *line = g_new (Line, 1);
  char *at;

  *line = (Line){ g_strdup (text) };
  g_ptr_array_add (self->lines, line);
  if (*name == '#' || colon == NULL)
    return line;

  *colon = '\0';
  at = strchr (name, '@');
  if (at != NULL && g_ascii_strcasecmp (at + 1, self->domain) == 0)
    *at = '\0';

  line->id = g_strdup (name);
  line->password = g_strdup (colon + 1);
  g_hash_table_insert (self->by_id, line->id, line);
  return line;
}

TcPasswords *
tc_passwords_new (const char *text, const char *domain)
{
  g_auto (GStrv) lines = NULL;
  TcPasswords *self;

  g_return_val_if_fail (domain != NULL, NULL);

  self = g_new (TcPasswords, 1);
  *self = (TcPasswords){ g_strdup (domain), g_ptr_array_new_with_free_func (line_free),
                         g_hash_table_new (g_str_hash, g_str_equal) };

  lines = tc_text_split_lines (text != NULL ? text : "");
  for (GStrv line = lines; *line != NULL; line++)
    add_line (self, *line);

  return self;
}

void
tc_passwords_free (TcPasswords *self)
{
  g_hash_table_unref (self->by_id);
  g_ptr_array_unref (self->lines);
  g_free (self->domain);
  g_free (self);
}

static char *
make_line (const char *id)
{
  guchar random[PASSWORD_LENGTH];
  GString *text = g_string_append_c (g_string_new (id), ':');

  if (getrandom (random, sizeof random, 0) != sizeof random)
    g_error ("The kernel gives no random numbers");

  for (gsize i = 0; i < sizeof random; i++)
    g_string_append_c (text, ALPHABET[random[i] % strlen (ALPHABET)]);

  return g_string_free (text, FALSE);
}

const char *
tc_passwords_ensure (TcPasswords *self, const char *id)
{
  const Line *line = g_hash_table_lookup (self->by_id, id);
  g_autofree char *text = NULL;

  if (line != NULL && *line->password != '\0')
    return line->password;

  text = make_line (id);
  self->has_changed = TRUE;
  return add_line (self, text)->password;
}

void
tc_passwords_remove (TcPasswords *self, const char *id)
{
  self->has_changed |= g_hash_table_remove (self->by_id, id);
}

GString *
tc_passwords_to_text (TcPasswords *self)
{
  GString *text = self->has_changed ? g_string_new (NULL) : NULL;

  /* A line whose password has been rubbed out makes way for the new one. */
  for (guint i = 0; text != NULL && i < self->lines->len; i++)
    {
      const Line *line = self->lines->pdata[i];

      if (line->id == NULL
          || (g_hash_table_contains (self->by_id, line->id) && *line->password != '\0'))
        g_string_append_printf (text, "%s\n", line->text);
    }

  return text;
}
