/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"
#include "desk/forward/template.h"
#include "desk/forward/topic.h"
#include "sip/tls.h"

/* The [forward NAME] sections of a desk's configuration. */

typedef enum
{
  TC_FORWARD_JSON,
  TC_FORWARD_CAP,
  TC_FORWARD_TEMPLATE
} TcForwardFormat;

/* The files are only named here: one that cannot be read is a fault, and the desk starts. */
typedef struct
{
  char *name;
  char *url; /* never to be shown, since a chat service's has the secret in its path */
  char *host;
  TcForwardFormat format;
  TcTopics topics;
  char *secret_file;   /* NULL to send unsigned */
  char *template_file; /* NULL for the other formats */
  TcTemplateType template_type;
  TcSipTlsFiles tls;

  char *sender; /* the desk's MCPTT ID */
  gboolean is_exercise;
} TcForwardSetup;

/* An array of TcForwardSetups, which may be empty. Fails with TC_ERROR_INPUT. */
GPtrArray *tc_config_read_forwards (TcKeyFile *file, const char *mcptt_id, GError **error);
