/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "server/registry.h"

/* TcPresence serves affiliation (9.2.2) and functional aliases (9A.2.2), by PUBLISH, SUBSCRIBE and
 * NOTIFY. */
typedef struct _TcPresence TcPresence;

TcPresence *tc_presence_new (TcSipAgent *agent);
void tc_presence_free (TcPresence *self);

/* Each answers @request. @info is its mcptt-info part, or NULL. */
void tc_presence_publish (TcUser *user, TcSipMessage *request, const McpttInfo *info);
void tc_presence_subscribe (TcPresence *self, TcUser *user, TcSipMessage *request,
                            const McpttInfo *info, const TcRoute *route);

/* Tells the user's subscribers, if what the user holds has changed or has been @published. */
void tc_presence_notify (TcPresence *self, TcUser *user, const TcPublished *published);

/* The ID of the user whose subscription @dialog is, or NULL if it is none. */
const char *tc_presence_get_subscriber (TcPresence *self, TcSipDialog *dialog);
