/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/user-settings.h"

#include <adwaita.h>

#include "base/program.h"
#include "config.h"

static GSettings *settings;

/* Beside the program first, which finds the schema of this very build: in the build folder, as
 * installed, and in a staged tree that no package manager has compiled yet. */
static GSettingsSchema *
find_schema (void)
{
  static const char *const places[] = { "../data/settings", "../share/glib-2.0/schemas",
                                        "../share/tocsin/schemas" };
  g_autofree char *folder = tc_program_get_folder ();
  GSettingsSchemaSource *system = g_settings_schema_source_get_default ();

  for (gsize i = 0; i < G_N_ELEMENTS (places); i++)
    {
      g_autofree char *path = g_canonicalize_filename (places[i], folder);
      g_autoptr (GSettingsSchemaSource) source =
          g_settings_schema_source_new_from_directory (path, NULL, FALSE, NULL);
      GSettingsSchema *schema =
          source != NULL ? g_settings_schema_source_lookup (source, APP_ID, FALSE) : NULL;

      if (schema != NULL)
        return schema;
    }

  return system != NULL ? g_settings_schema_source_lookup (system, APP_ID, TRUE) : NULL;
}

static GSettings *
get_settings (void)
{
  g_autoptr (GSettingsSchema) schema = settings == NULL ? find_schema () : NULL;

  if (schema != NULL)
    settings = g_settings_new_full (schema, NULL, NULL);

  return settings;
}

/* The setting is read only once: two desks of one user must not resize each other. */
void
tc_user_settings_bind (const char *key, gpointer object, const char *property)
{
  if (get_settings () != NULL)
    g_settings_bind (settings, key, object, property,
                     G_SETTINGS_BIND_GET | G_SETTINGS_BIND_GET_NO_CHANGES | G_SETTINGS_BIND_SET
                         | G_SETTINGS_BIND_NO_SENSITIVITY);
}

static void
follow_color_scheme (void)
{
  adw_style_manager_set_color_scheme (
      adw_style_manager_get_default (),
      (AdwColorScheme) g_settings_get_enum (settings, "color-scheme"));
}

void
tc_user_settings_add_color_scheme (GActionMap *map)
{
  g_autoptr (GAction) action = NULL;

  if (get_settings () == NULL)
    return;

  action = g_settings_create_action (settings, "color-scheme");
  g_action_map_add_action (map, action);
  g_signal_connect (settings, "changed::color-scheme", follow_color_scheme, NULL);
  follow_color_scheme ();
}

void
tc_user_settings_close (void)
{
  g_settings_sync ();
  g_clear_object (&settings);
}
