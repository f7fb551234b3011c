/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/client-id.h"

#include "base/program.h"
#include "base/text.h"

char *
tc_client_id_load (const char *data_dir)
{
  g_autofree char *path = g_build_filename (data_dir, "client-id", NULL);
  g_autofree char *stored = tc_file_read_text (path, NULL);
  g_autofree char *uuid = NULL;
  g_autoptr (GError) error = NULL;
  char *client_id;

  if (stored != NULL && g_str_has_prefix (g_strstrip (stored), "urn:uuid:")
      && g_uuid_string_is_valid (stored + strlen ("urn:uuid:")))
    return g_steal_pointer (&stored);

  uuid = g_uuid_string_random ();
  client_id = g_strconcat ("urn:uuid:", uuid, NULL);
  if (!g_file_set_contents (path, client_id, -1, &error))
    tc_program_say ("%s", error->message);

  return client_id;
}
