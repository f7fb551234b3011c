/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/exercise.h"

#include <ftw.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/prctl.h>

#include "base/error.h"
#include "base/json.h"
#include "base/program.h"

#define SITE TC_RESOURCES "exercise/"
#define HOME_LATITUDE 60.1716
#define HOME_LONGITUDE 24.9443

#define DESK "sip:desk1@exercise.invalid"
/* A radio says recorded words, and has no sound devices. */
#define SPEAKS                                                                                     \
  "[calls]\nemergency=join\nordinary=join\n[voice]\nspeaker=none\nmicrophone=none\nrecord=false"

typedef enum
{
  UNIT_7,
  MEDIC_3,
  ENGINE_12,
  UNIT_4,
  BOAT_2,
  ENGINE_14, /* from here on, they only stand by */
  UNIT_9,
  MEDIC_6,
  BOAT_5,
  N_RADIOS
} RadioId;

static const struct
{
  const char *user;
  const char *settings;
} radio_setups[N_RADIOS] = {
  { "unit7", "functional-alias=sip:diver1@exercise.invalid\n" SPEAKS },
  { "medic3", SPEAKS },
  { "engine12", SPEAKS },
  { "unit4", SPEAKS },
  { "boat2", "[desk]\nposition=60.17230, 24.95050" },
  { "engine14", "[desk]\nposition=60.16960, 24.94150" },
  { "unit9", "[desk]\nposition=60.17290, 24.93960" },
  { "medic6", "[desk]\nposition=60.16990, 24.94880" },
  { "boat5", "[desk]\nposition=60.17380, 24.94600" },
};

typedef struct
{
  guint pause_ms;
  RadioId radio;
  const char *commands;
} Step;

static const Step scenario[] = {
  { 0, UNIT_7, "position 60.17120 24.94700 16\nraise" },
  { 5000, MEDIC_3, "raise" },
  { 4000, UNIT_4, "position 60.17075 24.93800 45\nraise" },
  { 4000, ENGINE_12,
    "position 60.16893 24.94500 8\ncall sip:north@exercise.invalid --emergency --alert" },
  { 1000, ENGINE_12, "talk sip:north@exercise.invalid speech/mayday.awb" },
  { 3000, UNIT_4, "cancel sip:south@exercise.invalid sip:unit4@exercise.invalid" },
  { 4000, UNIT_7, "position 60.17160 24.94755 16\nraise" },
};

typedef struct
{
  TcExercise *exercise;
  GSubprocess *process;
  gboolean ready;
  gboolean owes_reply; /* the desk is talking to it */
} Child;

struct _TcExercise
{
  TcExerciseFunc on_ready;
  gpointer data;
  char *folder;
  GCancellable *cancellable;
  char *site_config; /* may be NULL */
  Child server;
  Child radios[N_RADIOS];

  TcDesk *desk;
  guint next_step;
  guint step_timer;
  guint extras;
  gboolean has_located;
};

static void
tell (TcExercise *self, RadioId radio, const char *commands)
{
  if (self->radios[radio].process != NULL)
    g_output_stream_printf (g_subprocess_get_stdin_pipe (self->radios[radio].process), NULL, NULL,
                            NULL, "%s\n", commands);
}

static void play (TcExercise *self);

static gboolean
on_step (gpointer data)
{
  TcExercise *self = data;
  const Step *step = &scenario[self->next_step++];

  self->step_timer = 0;
  tell (self, step->radio, step->commands);
  play (self);
  return G_SOURCE_REMOVE;
}

/* So that the map has units from the start. */
static void
locate_units (TcExercise *self)
{
  for (RadioId id = 0; id < N_RADIOS; id++)
    if (!self->radios[id].ready)
      return;

  self->has_located = TRUE;
  tc_desk_locate_units (self->desk, NULL);
}

static void
play (TcExercise *self)
{
  if (self->desk == NULL
      || tc_board_get_state (tc_desk_get_board (self->desk))->link != TC_LINK_READY)
    return;

  if (!self->has_located)
    locate_units (self);
  if (self->step_timer == 0 && self->next_step < G_N_ELEMENTS (scenario)
      && self->radios[scenario[self->next_step].radio].ready)
    self->step_timer = g_timeout_add (scenario[self->next_step].pause_ms, on_step, self);
}

/* However the console ends, it leaves no child behind. */
static void
die_with_parent (gpointer parent)
{
  if (prctl (PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid () != GPOINTER_TO_INT (parent))
    _exit (1);
}

static void on_child_line (GObject *output, GAsyncResult *result, gpointer data);

static gboolean
spawn (TcExercise *self, Child *child, const char *program, const char *config, const char *command,
       GError **error)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE);
  g_autofree char *own_path = g_file_read_link ("/proc/self/exe", error);
  g_autofree char *own_folder = own_path != NULL ? g_path_get_dirname (own_path) : NULL;
  g_autofree char *path = g_build_filename (own_folder, program, NULL);
  g_autoptr (GDataInputStream) output = NULL;

  if (own_path == NULL)
    return FALSE;

  g_subprocess_launcher_set_child_setup (launcher, die_with_parent, GINT_TO_POINTER (getpid ()),
                                         NULL);
  g_subprocess_launcher_set_cwd (launcher, self->folder);
  child->exercise = self;
  child->process =
      g_subprocess_launcher_spawn (launcher, error, path, "--config", config, command, NULL);
  if (child->process == NULL)
    return FALSE;

  output = g_data_input_stream_new (g_subprocess_get_stdout_pipe (child->process));
  g_data_input_stream_read_line_async (output, G_PRIORITY_DEFAULT, self->cancellable, on_child_line,
                                       child);
  return TRUE;
}

static char *
write_config (TcExercise *self, const char *user, const char *server, const char *settings,
              GError **error)
{
  g_autofree char *path = g_strdup_printf ("%s/%s.conf", self->folder, user);
  g_autofree char *text = g_strdup_printf (
      "[account]\nmcptt-id=sip:%s@exercise.invalid\npsi=sip:mcptt@exercise.invalid\nproxy=sip:%s\n%"
      "s\n"
      "[documents]\nuser-profile=profiles/%s.xml\ngroups=groups\n[desk]\ndata-dir=data/%s\n",
      user, server, settings, user, user);

  return g_file_set_contents_full (path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, error)
             ? g_steal_pointer (&path)
             : NULL;
}

static char *
start_clients (TcExercise *self, const char *server, GError **error)
{
  g_autofree char *settings = g_strdup_printf (
      "[calls]\nemergency=join\n[map]\ntiles=helsinki.mbtiles\nlayers=site.geojson\n"
      "track-alerts=true\n[desk]\nexercise-of=%s\n"
      "position=" G_STRINGIFY (HOME_LATITUDE) ", " G_STRINGIFY (HOME_LONGITUDE),
      self->site_config != NULL ? self->site_config : "");

  for (RadioId id = 0; id < N_RADIOS; id++)
    {
      g_autofree char *config =
          write_config (self, radio_setups[id].user, server, radio_setups[id].settings, error);

      if (config == NULL || !spawn (self, &self->radios[id], "tocsin-cli", config, "watch", error))
        return NULL;
    }

  return write_config (self, "desk1", server, settings, error);
}

static void
on_server_line (TcExercise *self, JsonObject *line)
{
  const char *address = tc_json_get_text (line, "address");
  g_autoptr (GError) error = NULL;
  g_autofree char *config = NULL;

  self->server.ready = TRUE;
  if (address != NULL)
    config = start_clients (self, address, &error);
  else
    g_set_error_literal (
        &error, TC_ERROR, TC_ERROR_FAILED,
        _ ("The exercise’s server did not start. Its message is on standard error."));

  self->on_ready (config, error, self->data);
}

/* A radio replies whenever the desk has finished talking. */
static void
on_floor_line (Child *radio, JsonObject *line)
{
  const char *group = tc_json_get_text (line, "group");
  gboolean is_idle = g_strcmp0 (tc_json_get_text (line, "state"), "idle") == 0;
  g_autofree char *reply =
      g_strdup_printf ("talk %s speech/reply.awb", group != NULL ? group : DESK);

  if (is_idle && radio->owes_reply)
    tell (radio->exercise, (RadioId) (radio - radio->exercise->radios), reply);

  radio->owes_reply = g_strcmp0 (tc_json_get_text (line, "talker"), DESK) == 0;
}

static void
on_child_line (GObject *output, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *text =
      g_data_input_stream_read_line_finish (G_DATA_INPUT_STREAM (output), result, NULL, &error);
  g_autoptr (JsonObject) line = tc_json_read (text);
  Child *child = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  if (text != NULL)
    g_data_input_stream_read_line_async (G_DATA_INPUT_STREAM (output), G_PRIORITY_DEFAULT,
                                         child->exercise->cancellable, on_child_line, child);

  if (child == &child->exercise->server && !child->ready)
    on_server_line (child->exercise, line);
  else if (g_strcmp0 (tc_json_get_text (line, "state"), tc_link_state_names[TC_LINK_READY]) == 0)
    {
      child->ready = TRUE;
      play (child->exercise);
    }
  else if (g_strcmp0 (tc_json_get_text (line, "event"), "floor") == 0)
    on_floor_line (child, line);
}

static gboolean
unpack (const char *resource_folder, const char *folder, GError **error)
{
  g_auto (GStrv) names = g_resources_enumerate_children (resource_folder, 0, error);
  gboolean ok = names != NULL;

  g_mkdir_with_parents (folder, 0700);
  for (guint i = 0; ok && names[i] != NULL; i++)
    {
      g_autofree char *resource = g_strconcat (resource_folder, names[i], NULL);
      g_autofree char *path = g_build_filename (folder, names[i], NULL);
      g_autoptr (GBytes) bytes = g_resources_lookup_data (resource, 0, NULL);

      if (bytes == NULL)
        ok = unpack (resource, path, error);
      else
        ok = g_file_set_contents_full (path, g_bytes_get_data (bytes, NULL),
                                       (gssize) g_bytes_get_size (bytes), G_FILE_SET_CONTENTS_NONE,
                                       0600, error);
    }

  return ok;
}

TcExercise *
tc_exercise_new (const char *site_config, TcExerciseFunc on_ready, gpointer data, GError **error)
{
  TcExercise *self = g_new (TcExercise, 1);
  g_autofree char *config = NULL;

  *self = (TcExercise){ on_ready, data, g_dir_make_tmp ("tocsin-exercise-XXXXXX", error),
                        g_cancellable_new (),
                        site_config != NULL ? g_canonicalize_filename (site_config, NULL) : NULL };
  config = g_build_filename (self->folder, "server.conf", NULL);
  if (self->folder == NULL || !unpack (SITE, self->folder, error)
      || !spawn (self, &self->server, "tocsin-server", config, NULL, error))
    g_clear_pointer (&self, tc_exercise_free);

  return self;
}

static void
end_child (Child *child)
{
  if (child->process == NULL)
    return;

  g_subprocess_force_exit (child->process);
  g_subprocess_wait (child->process, NULL, NULL);
  g_object_unref (child->process);
}

static int
remove_entry (const char *path, const struct stat *status, int type, struct FTW *walk)
{
  return g_remove (path);
}

void
tc_exercise_free (TcExercise *self)
{
  g_cancellable_cancel (self->cancellable);
  g_clear_handle_id (&self->step_timer, g_source_remove);
  if (self->desk != NULL)
    g_signal_handlers_disconnect_by_data (tc_desk_get_board (self->desk), self);
  g_clear_object (&self->desk);

  for (RadioId id = 0; id < N_RADIOS; id++)
    end_child (&self->radios[id]);
  end_child (&self->server);

  if (self->folder != NULL && nftw (self->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0)
    tc_program_say (_ ("%s could not be removed."), self->folder);

  g_object_unref (self->cancellable);
  g_free (self->site_config);
  g_free (self->folder);
  g_free (self);
}

void
tc_exercise_play_to (TcExercise *self, TcDesk *desk)
{
  self->desk = g_object_ref (desk);
  g_signal_connect_swapped (tc_desk_get_board (desk), "changed", G_CALLBACK (play), self);
}

void
tc_exercise_raise_another (TcExercise *self)
{
  char latitude[G_ASCII_DTOSTR_BUF_SIZE];
  char longitude[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree char *commands =
      g_strdup_printf ("position %s %s %d\nraise",
                       g_ascii_dtostr (latitude, sizeof latitude,
                                       HOME_LATITUDE + g_random_double_range (-0.004, 0.003)),
                       g_ascii_dtostr (longitude, sizeof longitude,
                                       HOME_LONGITUDE + g_random_double_range (-0.007, 0.007)),
                       g_random_int_range (5, 60));

  /* From the last radio that alerts back, as the scenario starts with the first. */
  tell (self, BOAT_2 - self->extras++ % (BOAT_2 + 1), commands);
}
