#pragma once

#include "tools/jobs/json_builder.h"
