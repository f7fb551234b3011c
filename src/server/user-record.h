/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/registry.h"

/* A signed-on user as the store keeps it. */

JsonObject *tc_user_record_write (const TcUser *user);

/* NULL if the documents no longer know the user. */
TcUser *tc_user_record_read (TcRegistry *registry, JsonObject *record);
