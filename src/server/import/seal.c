/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/seal.h"

#define PATH_CHECKSUM_LENGTH 8

/* It is read back, and so is not translated. */
static char *
make_opening (const char *path)
{
  g_autofree char *checksum = g_compute_checksum_for_string (G_CHECKSUM_SHA256, path, -1);

  return g_strdup_printf ("Made by tocsin-server import, which knows it by this line: %.*s ",
                          PATH_CHECKSUM_LENGTH, checksum);
}

static TcSeal
make_seal (const GString *text)
{
  g_autofree char *checksum =
      g_compute_checksum_for_string (G_CHECKSUM_SHA256, text->str, (gssize) text->len);
  TcSeal seal = { TC_SEAL_INTACT };

  g_strlcpy (seal.checksum, checksum, sizeof seal.checksum);
  return seal;
}

static char *
make_line (const char *path, const TcSeal *seal)
{
  g_autofree char *opening = make_opening (path);

  return g_str_has_suffix (path, ".xml")
             ? g_strdup_printf ("<!-- %s%s -->\n", opening, seal->checksum)
             : g_strdup_printf ("# %s%s\n", opening, seal->checksum);
}

TcSeal
tc_seal_add (GString *text, const char *path)
{
  g_autofree char *line = NULL;
  TcSeal seal;

  g_return_val_if_fail (text != NULL && strchr (text->str, '\n') != NULL && path != NULL,
                        (TcSeal){ TC_SEAL_NONE });

  seal = make_seal (text);
  line = make_line (path, &seal);
  g_string_insert (text, (gssize) strcspn (text->str, "\n") + 1, line);
  return seal;
}

TcSeal
tc_seal_read (GBytes *contents, const char *path)
{
  TcSeal seal = { TC_SEAL_NONE };
  g_autofree char *opening = NULL;
  g_autofree char *line = NULL;
  g_autoptr (GString) text = NULL;
  const char *found;

  g_return_val_if_fail (contents != NULL && path != NULL, seal);

  opening = make_opening (path);
  text = g_string_new_len (g_bytes_get_data (contents, NULL), (gssize) g_bytes_get_size (contents));
  found = strstr (text->str, opening);
  if (found == NULL)
    return seal;

  g_strlcpy (seal.checksum, found + strlen (opening), sizeof seal.checksum);
  line = make_line (path, &seal);
  seal.state = g_string_replace (text, line, "", 1) == 1
                       && g_str_equal (make_seal (text).checksum, seal.checksum)
                   ? TC_SEAL_INTACT
                   : TC_SEAL_BROKEN;
  return seal;
}
