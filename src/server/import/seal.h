/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A seal is a comment by which the importer knows a file of its own. It has a checksum of the
 * file's path, which tells a copy, and one of the rest of the text, which tells an edit. Being in
 * the file, it cannot get out of step with it, as a list of files could in a crash. */

typedef enum
{
  TC_SEAL_NONE, /* somebody else's file */
  TC_SEAL_INTACT,
  TC_SEAL_BROKEN, /* ours, but edited since */
} TcSealState;

typedef struct
{
  TcSealState state;
  char checksum[17]; /* of the text that was sealed */
} TcSeal;

/* Puts the seal on the second line of @text, which is XML or a key file as @path ends. @path is
 * relative to the site's folder. */
TcSeal tc_seal_add (GString *text, const char *path);

TcSeal tc_seal_read (GBytes *contents, const char *path);
