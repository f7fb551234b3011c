/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/roster.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "server/import/table.h"

#define MAX_USERS 100000
#define MAX_GROUPS 10000
#define MAX_GROUPS_OF_USER 1000
#define MAX_MEMBERSHIPS 1000000
#define LONGEST_ID 64
#define LONGEST_TEXT 200
#define LONGEST_QUOTATION 40

#define ID_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._+-"

const char *const tc_role_names[] = { "radio", "dispatcher", NULL };

typedef struct
{
  TcRoster *roster;
  TcRosterTable table;
  GHashTable *users;  /* ID in lower case → TcRosterUser */
  GHashTable *groups; /* folded name → TcRosterGroup */
  guint memberships;
} Reader;

static void
user_free (gpointer data)
{
  TcRosterUser *user = data;

  g_free (user->id);
  g_free (user->name);
  g_free (user->organisation);
  g_free (user->phone);
  g_ptr_array_unref (user->groups);
  g_free (user);
}

static void
group_free (gpointer data)
{
  TcRosterGroup *group = data;

  g_free (group->id);
  g_free (group->name);
  g_ptr_array_unref (group->members);
  g_free (group);
}

/* Rejects @value in the present row, for a @reason that is a whole sentence. */
static gboolean
reject (Reader *reader, const char *value, const char *reason, GError **error)
{
  g_autofree char *shortened = tc_text_shorten (value, LONGEST_QUOTATION);
  const TcCsv *csv = &reader->table.csv;

  return *value == '\0'
             ? tc_csv_reject (error, csv->origin, csv->row, "%s", reason)
             : tc_csv_reject (error, csv->origin, csv->row, _ ("“%s”: %s"), shortened, reason);
}

static gboolean
check_length (Reader *reader, const char *text, GError **error)
{
  return g_utf8_strlen (text, -1) <= LONGEST_TEXT
         || reject (reader, text, _ ("This is over the limit of 200 characters."), error);
}

/* A spreadsheet that takes a long ID or a phone number for a number saves it as 3.58401E+11. */
static gboolean
check_digits_are_whole (Reader *reader, const char *text, GError **error)
{
  return strstr (text, "E+") == NULL
         || !g_regex_match_simple ("^\\d([.,]\\d+)?E\\+\\d+$", text, 0, 0)
         || reject (reader, text,
                    _ ("The spreadsheet has rounded this number. Format the column as text, and "
                       "type the number again."),
                    error);
}

/* 1201.0 is more likely a formatted 1201 than an ID. */
static gboolean
has_idle_decimals (const char *text)
{
  const char *point = text + strspn (text, G_CSET_DIGITS);

  return point > text && point[0] == '.' && point[1] == '0'
         && point[1 + strspn (point + 1, "0")] == '\0';
}

/* The cell may hold the whole MCPTT ID. */
static char *
strip_domain (const char *text, const char *domain)
{
  const char *start = g_ascii_strncasecmp (text, "sip:", 4) == 0 ? text + 4 : text;
  const char *at = strchr (start, '@');

  return at != NULL && g_ascii_strcasecmp (at + 1, domain) == 0
             ? g_strndup (start, (gsize) (at - start))
             : g_strdup (text);
}

static gboolean
read_id (Reader *reader, TcRosterUser *user, GError **error)
{
  g_autofree char *text = tc_roster_table_dup_text (&reader->table, TC_COLUMN_ID);
  g_autofree char *key = NULL;
  const TcRosterUser *twin;

  user->id = strip_domain (text, reader->roster->domain);
  if (*user->id == '\0')
    return reject (reader, "", _ ("The ID is missing."), error);
  if (!check_digits_are_whole (reader, text, error))
    return FALSE;
  if (has_idle_decimals (text))
    return reject (reader, text,
                   _ ("The spreadsheet may have added these decimals. Format the column as text. "
                      "If they are meant, write the ID with “@” and the domain."),
                   error);
  if (strchr (user->id, '@') != NULL)
    return reject (reader, text, _ ("This ID is not of the site’s domain."), error);
  if (user->id[strspn (user->id, ID_CHARACTERS)] != '\0' || strchr (".-", *user->id) != NULL
      || strlen (user->id) > LONGEST_ID)
    return reject (
        reader, text,
        _ ("Write an ID such as “unit7”: up to 64 of A to Z, 0 to 9 and . _ + -, with no "
           "dot or dash in front."),
        error);

  /* SIP tells Unit7 from unit7, but people and some file systems do not. */
  key = g_ascii_strdown (user->id, -1);
  twin = g_hash_table_lookup (reader->users, key);
  if (twin != NULL)
    return tc_csv_reject (error, reader->roster->origin, user->row,
                          _ ("The ID “%s” is in row %u already. Give each user their own."),
                          user->id, twin->row);

  g_hash_table_insert (reader->users, g_steal_pointer (&key), user);
  return TRUE;
}

static gboolean
read_role (Reader *reader, TcRosterUser *user, GError **error)
{
  g_autofree char *text = tc_roster_table_dup_text (&reader->table, TC_COLUMN_ROLE);

  for (TcRole role = 0; tc_role_names[role] != NULL; role++)
    if (tc_text_equal_caseless (text, tc_role_names[role]))
      {
        user->role = role;
        return TRUE;
      }

  return *text == '\0'
         || reject (reader, text, _ ("This is no role. Write “radio” or “dispatcher”."), error);
}

static gboolean
read_text (Reader *reader, TcColumn column, char **out_text, GError **error)
{
  *out_text = tc_roster_table_dup_text (&reader->table, column);
  return check_length (reader, *out_text, error);
}

static TcRosterGroup *
ensure_group (Reader *reader, const char *name)
{
  g_autofree char *key = tc_roster_fold_name (name);
  TcRosterGroup *group = g_hash_table_lookup (reader->groups, key);

  if (group == NULL)
    {
      group = g_new (TcRosterGroup, 1);
      *group = (TcRosterGroup){ NULL, g_strdup (name), g_ptr_array_new (), reader->table.csv.row };
      g_ptr_array_add (reader->roster->groups, group);
      g_hash_table_insert (reader->groups, g_steal_pointer (&key), group);
    }

  return group;
}

static gboolean
read_groups (Reader *reader, TcRosterUser *user, GError **error)
{
  g_auto (GStrv) names =
      tc_roster_table_dup_list (&reader->table, TC_COLUMN_GROUPS, MAX_GROUPS_OF_USER);

  if (names[0] == NULL)
    return reject (
        reader, user->id,
        _ ("This user is in no group, and so could neither raise an alert nor hear one."), error);
  if (g_strv_length (names) > MAX_GROUPS_OF_USER)
    return reject (reader, user->id, _ ("This user is over the limit of 1,000 groups."), error);

  for (GStrv name = names; *name != NULL; name++)
    {
      TcRosterGroup *group;

      if (!check_length (reader, *name, error))
        return FALSE;

      group = ensure_group (reader, *name);
      if (group->members->len > 0 && group->members->pdata[group->members->len - 1] == user)
        continue;

      g_ptr_array_add (group->members, user);
      g_ptr_array_add (user->groups, group);
      reader->memberships++;
    }

  return TRUE;
}

static gboolean
read_user (Reader *reader, GError **error)
{
  TcRoster *roster = reader->roster;
  TcRosterUser *user = g_new (TcRosterUser, 1);

  *user = (TcRosterUser){ .groups = g_ptr_array_new (), .row = reader->table.csv.row };
  g_ptr_array_add (roster->users, user);
  if (!read_id (reader, user, error) || !read_text (reader, TC_COLUMN_NAME, &user->name, error))
    return FALSE;
  if (*user->name == '\0')
    return reject (reader, user->id, _ ("This user’s name is missing."), error);

  if (!read_groups (reader, user, error) || !read_role (reader, user, error)
      || !read_text (reader, TC_COLUMN_ORGANISATION, &user->organisation, error)
      || !read_text (reader, TC_COLUMN_PHONE, &user->phone, error)
      || !check_digits_are_whole (reader, user->phone, error))
    return FALSE;

  return (roster->users->len <= MAX_USERS && roster->groups->len <= MAX_GROUPS
          && reader->memberships <= MAX_MEMBERSHIPS)
         || reject (reader, "",
                    _ ("The roster is over its limits of 100,000 users, 10,000 groups and "
                       "1,000,000 memberships."),
                    error);
}

static gboolean
is_dispatcher (gconstpointer user, gconstpointer unused)
{
  return ((const TcRosterUser *) user)->role == TC_ROLE_DISPATCHER;
}

/* This is also how a slip in a group's name shows. */
static void
warn_of_unwatched_groups (TcRoster *self)
{
  for (guint i = 0; i < self->groups->len; i++)
    {
      const TcRosterGroup *group = self->groups->pdata[i];

      if (!g_ptr_array_find_with_equal_func (group->members, NULL, is_dispatcher, NULL))
        g_ptr_array_add (self->warnings,
                         g_strdup_printf (_ ("The group “%s” of row %u has no dispatcher, so its "
                                             "alerts reach no desk."),
                                          group->name, group->row));
    }
}

static gboolean
read_users (TcRoster *self, const char *text, GError **error)
{
  g_autoptr (GHashTable) users = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) groups = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = { .roster = self, .users = users, .groups = groups };
  GError *cause = NULL;

  if (tc_roster_table_open (&reader.table, text, self->origin, self->warnings, &cause))
    while (tc_roster_table_read_row (&reader.table, &cause) && read_user (&reader, &cause))
      continue;
  tc_roster_table_clear (&reader.table);

  if (cause != NULL)
    {
      g_propagate_error (error, cause);
      return FALSE;
    }

  /* Importing it would remove everybody. */
  return self->users->len > 0
         || tc_error_at (error, self->origin, 0, _ ("There is nobody below the header."));
}

TcRoster *
tc_roster_parse (GBytes *csv, const char *origin, const char *domain, GError **error)
{
  g_autofree char *text = NULL;
  g_autoptr (TcRoster) self = NULL;

  g_return_val_if_fail (csv != NULL && origin != NULL && domain != NULL, NULL);

  self = g_new (TcRoster, 1);
  *self = (TcRoster){
    .origin = g_strdup (origin),
    .domain = g_ascii_strdown (domain, -1),
    .users = g_ptr_array_new_with_free_func (user_free),
    .groups = g_ptr_array_new_with_free_func (group_free),
    .warnings = g_ptr_array_new_with_free_func (g_free),
  };

  text = tc_csv_decode (csv, origin, error);
  if (text == NULL || !read_users (self, text, error))
    return NULL;

  warn_of_unwatched_groups (self);
  return g_steal_pointer (&self);
}

void
tc_roster_free (TcRoster *self)
{
  g_free (self->origin);
  g_free (self->domain);
  g_ptr_array_unref (self->users);
  g_ptr_array_unref (self->groups);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

static int
compare_users (gconstpointer a, gconstpointer b)
{
  return strcmp ((*(TcRosterUser *const *) a)->id, (*(TcRosterUser *const *) b)->id);
}

void
tc_roster_sort (TcRoster *self)
{
  g_ptr_array_sort (self->users, compare_users);
  for (guint i = 0; i < self->groups->len; i++)
    g_ptr_array_sort (((TcRosterGroup *) self->groups->pdata[i])->members, compare_users);
}

char *
tc_roster_dup_uri (const TcRoster *self, const char *id)
{
  return g_strconcat ("sip:", id, "@", self->domain, NULL);
}

char *
tc_roster_fold_name (const char *name)
{
  g_autofree char *folded = g_utf8_casefold (name, -1);

  return g_utf8_normalize (folded, -1, G_NORMALIZE_NFKC);
}
