/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/https.h"
#include "desk/forward/message.h"

/* A message as a signed HTTP request, and the files that it takes to make one. */

typedef struct _TcForwardFiles TcForwardFiles;

/* Reads the secret, the template and the trusted certificates. Any thread may call it. */
TcForwardFiles *tc_forward_files_load (const TcForwardSetup *setup, GError **error);
void tc_forward_files_free (TcForwardFiles *self);

/* @https must have been made with @setup's TLS files. */
void tc_forward_request_send (TcHttps *https, const TcForwardSetup *setup,
                              const TcForwardFiles *files, const TcForwardMessage *message,
                              TcHttpsFunc func, gpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcForwardFiles, tc_forward_files_free)
