/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"
#include "server/user.h"

/* A user record is a signed-on user as the store keeps it. */

JsonObject *tc_user_record_write (const TcUser *user);

/* NULL if the documents no longer know the user. */
const TcSubscriber *tc_user_record_find_subscriber (JsonObject *record, const TcSite *site);

void tc_user_record_read (JsonObject *record, TcUser *user);
