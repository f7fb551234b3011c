/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/map-commands.h"

#include <glib/gi18n.h>

#include "base/json.h"
#include "base/text.h"
#include "cli/output.h"
#include "geo/address.h"
#include "geo/places.h"
#include "geo/search-text.h"

static void
print_object (JsonObject *object)
{
  g_autofree char *line = tc_json_write (object);

  tc_output_line (line);
}

static TcExitStatus
run_where (TcConfig *taken, const char *text)
{
  g_autoptr (TcConfig) config = taken;
  g_autoptr (JsonObject) object = json_object_new ();
  g_autofree char *typed = tc_text_printable (text);
  g_autoptr (TcAddress) address = NULL;
  g_autoptr (GError) error = NULL;
  g_autofree char *place = NULL;
  g_autofree char *sentence = NULL;
  McpttPosition position;

  if (tc_search_text_parse_position (typed, &position)
      || mcptt_position_parse (typed, &position, &error))
    address = tc_site_map_reverse_geocode (config->map, &position, &error);
  if (address == NULL)
    return tc_program_fail (error);

  place = tc_places_describe (config->map->layers, &position);
  sentence = tc_address_describe (address);

  tc_json_set_text (object, "street", address->street);
  if (address->street != NULL)
    json_object_set_int_member (object, "street_m", address->street_m);
  tc_json_set_text (object, "number", address->number);
  tc_json_set_text (object, "place", place != NULL ? place : address->locality);
  tc_json_set_text (object, "text", sentence);
  print_object (object);
  return TC_EXIT_DONE;
}

static TcWorldPoint
get_home (const TcConfig *config)
{
  const McpttPosition *position = &config->account.position;

  if (position->fix != MCPTT_FIX_KNOWN && config->map->tiles_file != NULL)
    return tc_world_box_get_centre (&tc_tile_file_get_info (config->map->tiles_file)->bounds);

  return tc_world_from_degrees (position->latitude, position->longitude);
}

static TcExitStatus
run_find (TcConfig *taken, const char *text)
{
  g_autoptr (TcConfig) config = taken;
  g_autoptr (GArray) matches = NULL;

  if (*text == '\0')
    {
      tc_program_say ("%s", _ ("Say what to find, as in: find Quay Road"));
      return TC_EXIT_USAGE;
    }

  matches = tc_gazetteer_find (config->map->gazetteer, text, get_home (config), NULL);
  for (guint i = 0; i < matches->len; i++)
    {
      const TcMatch *match = &g_array_index (matches, TcMatch, i);
      g_autoptr (JsonObject) object = json_object_new ();

      tc_json_set_text (object, "name", match->name);
      tc_json_set_text (object, "kind", tc_match_kind_names[match->kind]);
      json_object_set_double_member (object, "lat", round (match->latitude * 1e6) / 1e6);
      json_object_set_double_member (object, "lon", round (match->longitude * 1e6) / 1e6);
      print_object (object);
    }

  return TC_EXIT_DONE;
}

TcMapCommandFunc
tc_map_command_find (const char *name)
{
  if (g_str_equal (name, "where"))
    return run_where;

  return g_str_equal (name, "find") ? run_find : NULL;
}
