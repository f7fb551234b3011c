/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config-forward.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "client/https.h"

#define PREFIX "forward"
#define MAX_TARGETS 8
#define LONGEST_NAME 64 /* bytes, so that it fits a file's name when escaped */
#define LONGEST_URL 2000

typedef struct
{
  TcKeyFile *file;
  const char *name;
  GStringChunk *keys;
} Section;

static void
setup_free (gpointer data)
{
  TcForwardSetup *self = data;

  g_free (self->name);
  g_free (self->url);
  g_free (self->host);
  g_free (self->secret_file);
  g_free (self->template_file);
  g_free (self->tls.ca_file);
  g_free (self->sender);
  g_free (self);
}

/* The whole key, which lasts as long as the section. */
static const char *
key (const Section *section, const char *name)
{
  g_autofree char *whole = g_strjoin ("/", section->name, name, NULL);

  return g_string_chunk_insert_const (section->keys, whole);
}

static gboolean
read_url (const Section *section, TcForwardSetup *self, GError **error)
{
  const char *url =
      tc_key_file_require (section->file, key (section, "url"), "https://cad.example/in", error);
  g_autoptr (GUri) uri = NULL;

  if (url == NULL)
    return FALSE;
  if (strlen (url) > LONGEST_URL || !tc_https_url_is_deliverable (url))
    return tc_error_at (error, tc_key_file_get_origin (section->file),
                        tc_key_file_get_line (section->file, key (section, "url")),
                        _ ("The url of [%s] must be https, or http on loopback, with no password, "
                           "space or “#”, in at most %d ASCII characters."),
                        section->name, LONGEST_URL);

  uri = g_uri_parse (url, G_URI_FLAGS_ENCODED | G_URI_FLAGS_PARSE_RELAXED, NULL);
  self->url = g_strdup (url);
  self->host = g_strdup (g_uri_get_host (uri));
  return TRUE;
}

static TcTemplateType
guess_template_type (const char *path)
{
  static const char *const endings[TC_N_TEMPLATE_TYPES] = { ".json", ".xml", ".form", ".txt" };
  g_autofree char *lower = g_ascii_strdown (path, -1);
  TcTemplateType type = 0;

  while (type < TC_N_TEMPLATE_TYPES && !g_str_has_suffix (lower, endings[type]))
    type++;

  return type;
}

static gboolean
read_format (const Section *section, TcForwardSetup *self, GError **error)
{
  static const char *const formats[] = { "json", "cap", "template", NULL };
  const char *file_key = key (section, "template-file");

  if (!tc_key_file_get_choice (section->file, key (section, "format"), formats, &self->format,
                               error))
    return FALSE;

  self->template_file = tc_key_file_get_path (section->file, file_key);
  if (self->format != TC_FORWARD_TEMPLATE)
    return self->template_file == NULL
           || tc_key_file_reject (section->file, file_key,
                                  _ ("Set “format=template”, or remove this line."), error);
  if (tc_key_file_require (section->file, file_key, "chat.json", error) == NULL)
    return FALSE;

  self->template_type = guess_template_type (self->template_file);
  return tc_key_file_get_choice (section->file, key (section, "template-type"),
                                 tc_template_type_names, &self->template_type, error)
         && (self->template_type != TC_N_TEMPLATE_TYPES
             || tc_key_file_reject (section->file, file_key,
                                    _ ("Its values are escaped for its type, so end its name in "
                                       ".json, .xml, .form or .txt, or set template-type."),
                                    error));
}

static gboolean
read_topics (const Section *section, TcForwardSetup *self, GError **error)
{
  const char *list = tc_key_file_get (section->file, key (section, "events"));
  g_autofree char *spaced = g_strdelimit (g_strdup (list != NULL ? list : ""), ",;", ' ');
  g_auto (GStrv) names = tc_text_split_words (spaced);

  for (guint i = 0; names[i] != NULL; i++)
    {
      TcTopic topic = tc_topic_from_name (names[i]);

      if (topic >= TC_TOPIC_TEST)
        {
          g_autofree char *all = tc_topics_to_text (TC_TOPIC_BIT (TC_TOPIC_TEST) - 1);
          g_autofree char *fix =
              g_strdup_printf (_ ("“%s” cannot be forwarded. Choose among: %s."), names[i], all);

          return tc_key_file_reject (section->file, key (section, "events"), fix, error);
        }

      self->topics |= TC_TOPIC_BIT (topic);
    }

  if (self->topics == 0)
    self->topics = TC_DEFAULT_TOPICS;

  /* An alert goes out before the room has numbered it. A program needs the number that follows, to
   * tell that two desks mean one incident. A template's reader is usually a person, who does not.
   */
  if (self->format == TC_FORWARD_TEMPLATE && list == NULL)
    self->topics &= ~TC_TOPIC_BIT (TC_TOPIC_NUMBERED);
  else if (self->format != TC_FORWARD_TEMPLATE && (self->topics & TC_TOPIC_BIT (TC_TOPIC_ALERT)))
    self->topics |= TC_TOPIC_BIT (TC_TOPIC_NUMBERED);

  return TRUE;
}

static gboolean
check_name (const Section *section, const char *name, const GPtrArray *setups, GError **error)
{
  const char *origin = tc_key_file_get_origin (section->file);
  long line = tc_key_file_get_section_end (section->file, section->name);

  if (*name == '\0' || strlen (name) > LONGEST_NAME || strchr (name, '/') != NULL)
    return tc_error_at (error, origin, line,
                        _ ("[%s] needs a name of at most %d bytes with no “/”, as in "
                           "“[forward cad]”."),
                        section->name, LONGEST_NAME);

  for (guint i = 0; i < setups->len; i++)
    if (g_str_equal (((const TcForwardSetup *) setups->pdata[i])->name, name))
      return tc_error_at (error, origin, line, _ ("There are two of [forward %s]. Rename one."),
                          name);

  return setups->len < MAX_TARGETS
         || tc_error_at (error, origin, line, _ ("[%s] is over the limit of %d targets."),
                         section->name, MAX_TARGETS);
}

static gboolean
read_section (const Section *section, gboolean only_for_exercise, GPtrArray *setups, GError **error)
{
  g_autofree char *name = tc_text_printable (section->name + strlen (PREFIX));
  gboolean joins_exercise = FALSE;
  TcForwardSetup *self;

  if (!check_name (section, name, setups, error)
      || !tc_key_file_get_boolean (section->file, key (section, "exercise"), &joins_exercise,
                                   error))
    return FALSE;
  if (only_for_exercise && !joins_exercise)
    return TRUE;

  self = g_new0 (TcForwardSetup, 1);
  g_ptr_array_add (setups, self);
  self->name = g_steal_pointer (&name);
  self->secret_file = tc_key_file_get_path (section->file, key (section, "secret-file"));
  self->tls.ca_file = tc_key_file_get_path (section->file, key (section, "ca-file"));
  if (self->tls.ca_file == NULL)
    self->tls.ca_file = g_strdup (TC_SYSTEM_CA_FILE);

  return read_url (section, self, error) && read_format (section, self, error)
         && read_topics (section, self, error);
}

static gboolean
read_sections (TcKeyFile *file, gboolean only_for_exercise, GPtrArray *setups, GError **error)
{
  g_auto (GStrv) names = tc_key_file_list_sections (file);
  g_autoptr (GStringChunk) keys = g_string_chunk_new (1024);

  for (guint i = 0; names[i] != NULL; i++)
    if ((g_str_equal (names[i], PREFIX) || g_str_has_prefix (names[i], PREFIX " "))
        && !read_section (&(Section){ file, names[i], keys }, only_for_exercise, setups, error))
      return FALSE;

  return TRUE;
}

/* The exercise starts whatever is wrong with the site's own configuration. */
static void
borrow_sections (const char *path, GPtrArray *setups)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcKeyFile) site = tc_key_file_load (path, &error);
  guint own = setups->len;

  if (site != NULL && read_sections (site, TRUE, setups, &error))
    return;

  g_ptr_array_set_size (setups, (int) own);
  tc_program_say (_ ("The exercise is not forwarded. %s"), error->message);
}

GPtrArray *
tc_config_read_forwards (TcKeyFile *file, const char *mcptt_id, GError **error)
{
  g_autoptr (GPtrArray) setups = g_ptr_array_new_with_free_func (setup_free);
  g_autofree char *site = tc_key_file_get_path (file, "desk/exercise-of");
  gboolean is_exercise = FALSE;

  if (!tc_key_file_get_boolean (file, "desk/exercise", &is_exercise, error)
      || !read_sections (file, FALSE, setups, error))
    return NULL;
  if (site != NULL)
    borrow_sections (site, setups);

  for (guint i = 0; i < setups->len; i++)
    {
      TcForwardSetup *setup = setups->pdata[i];

      setup->sender = g_strdup (mcptt_id);
      setup->is_exercise = is_exercise || site != NULL;
    }

  return g_steal_pointer (&setups);
}
