#include "channel/fading/profiles.h"

#include "base/error.h"

#include <string.h>

#define LIST(...) ((const double[]){__VA_ARGS__})
#define DELAYS(...) .count = QN_LENGTH(LIST(__VA_ARGS__)), .delays = LIST(__VA_ARGS__)
#define DB(...) .db = LIST(__VA_ARGS__)
#define HF(ms, hz) DELAYS(0, (ms)*1e6), DB(0, 0), .spread_hz = (hz)

/* After "none", in the order of the profiles. */
const char *const qn_profile_names[] = {
    "none",
    "epa",
    "eva",
    "etu",
    "tdl-a",
    "tdl-b",
    "tdl-c",
    "tdl-d",
    "tdl-e",
    "hf-low-quiet",
    "hf-low-moderate",
    "hf-low-disturbed",
    "hf-mid-quiet",
    "hf-mid-moderate",
    "hf-mid-disturbed",
    "hf-mid-disturbed-nvis",
    "hf-high-quiet",
    "hf-high-moderate",
    "hf-high-disturbed",
    NULL,
};

static const qn_profile profiles[] = {
    /* EPA, EVA and ETU, of 3GPP's LTE tests. */
    {DELAYS(0, 30, 70, 90, 110, 190, 410), DB(0, -1, -2, -3, -8, -17.2, -20.8)},
    {DELAYS(0, 30, 150, 310, 370, 710, 1090, 1730, 2510),
     DB(0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9)},
    {DELAYS(0, 50, 120, 200, 230, 500, 1600, 2300, 5000), DB(-1, -1, -1, 0, 0, 0, -3, -5, -7)},

    /* TDL-A to E, of 3GPP TR 38.901, section 7.7.2. */
    {DELAYS(0, 0.3819, 0.4025, 0.5868, 0.4610, 0.5375, 0.6708, 0.5750, 0.7618, 1.5375, 1.8978,
            2.2242, 2.1718, 2.4942, 2.5119, 3.0582, 4.0810, 4.4579, 4.5695, 4.7966, 5.0066, 5.3043,
            9.6586),
     DB(-13.4, 0, -2.2, -4, -6, -8.2, -9.9, -10.5, -7.5, -15.9, -6.6, -16.7, -12.4, -15.2, -10.8,
        -11.3, -12.7, -16.2, -18.3, -18.9, -16.6, -19.9, -29.7),
     .is_scaled = true},
    {DELAYS(0, 0.1072, 0.2155, 0.2095, 0.2870, 0.2986, 0.3752, 0.5055, 0.3681, 0.3697, 0.5700,
            0.5283, 1.1021, 1.2756, 1.5474, 1.7842, 2.0169, 2.8294, 3.0219, 3.6187, 4.1067, 4.2790,
            4.7834),
     DB(0, -2.2, -4, -3.2, -9.8, -1.2, -3.4, -5.2, -7.6, -3, -8.9, -9, -4.8, -5.7, -7.5, -1.9, -7.6,
        -12.2, -9.8, -11.4, -14.9, -9.2, -11.3),
     .is_scaled = true},
    {DELAYS(0, 0.2099, 0.2219, 0.2329, 0.2176, 0.6366, 0.6448, 0.6560, 0.6584, 0.7935, 0.8213,
            0.9336, 1.2285, 1.3083, 2.1704, 2.7105, 4.2589, 4.6003, 5.4902, 5.6077, 6.3065, 6.6374,
            7.0427, 8.6523),
     DB(-4.4, -1.2, -3.5, -5.2, -2.5, 0, -2.2, -3.9, -7.4, -7.1, -10.7, -11.1, -5.1, -6.8, -8.7,
        -13.2, -13.9, -13.9, -15.8, -17.1, -16, -15.7, -21.6, -22.8),
     .is_scaled = true},
    {DELAYS(0, 0.035, 0.612, 1.363, 1.405, 1.804, 2.596, 1.775, 4.042, 7.937, 9.424, 9.708, 12.525),
     DB(-13.5, -18.8, -21, -22.8, -17.9, -20.1, -21.9, -22.9, -27.8, -23.6, -24.8, -30, -27.7),
     .is_scaled = true, .direct_db = -0.2},
    {DELAYS(0, 0.5133, 0.5440, 0.5630, 0.5440, 0.7112, 1.9092, 1.9293, 1.9589, 2.6426, 3.7136,
            5.4524, 12.0034, 20.6519),
     DB(-22.03, -15.8, -18.1, -19.8, -22.9, -22.4, -18.6, -20.8, -22.6, -22.3, -25.6, -20.2, -29.8,
        -29.2),
     .is_scaled = true, .direct_db = -0.03},

    /* ITU-R F.1487, at low, middle and high latitudes. */
    {HF(0.5, 0.5)},
    {HF(2, 1.5)},
    {HF(6, 10)},
    {HF(0.5, 0.1)},
    {HF(1, 0.5)},
    {HF(2, 1)},
    {HF(7, 1)},
    {HF(1, 0.5)},
    {HF(3, 10)},
    {HF(7, 30)},
};

_Static_assert(QN_LENGTH(qn_profile_names) == QN_LENGTH(profiles) + 2, "a profile has no name");

const qn_profile *qn_profile_named(const char *name)
{
    for (size_t i = 0; name && i < QN_LENGTH(profiles); i++) {
        if (strcmp(name, qn_profile_names[i + 1]) == 0) {
            return &profiles[i];
        }
    }
    return NULL;
}

const char *qn_profile_name(const char *name)
{
    const qn_profile *profile = qn_profile_named(name);
    return qn_profile_names[profile ? profile - profiles + 1 : 0];
}
