/* The baseline simulator: the paper's 5 + 5 network under the slotted protocol, as a plain
 * event-skipping loop. Usage: loop REPLICATIONS SECONDS. Prints the attempts and LAA's share of time. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { STATIONS = 5, NODES = 10, ATTEMPTS = 6, SLOT_US = 10, TX_US = 1000, DEFER_US = 34 };

static uint64_t state = 88172645463325252u;

static uint32_t draw(int node, int attempt) {
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    uint64_t window = (uint64_t)(node < STATIONS ? 16 : 32) << attempt;
    return (uint32_t)((state >> 32) * window >> 32);
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    uint64_t replications = strtoull(argv[1], NULL, 10), end = strtoull(argv[2], NULL, 10) * 1000000;
    uint64_t attempts = 0, laa_successes = 0;
    for (uint64_t replication = 0; replication < replications; replication++) {
        uint32_t counter[NODES];
        int attempt[NODES] = {0};
        for (int node = 0; node < NODES; node++) counter[node] = draw(node, 0);
        for (uint64_t now = 0; now < end;) {
            uint32_t lowest = counter[0];
            for (int node = 1; node < NODES; node++) lowest = counter[node] < lowest ? counter[node] : lowest;
            int senders[NODES], count = 0;
            for (int node = 0; node < NODES; node++) {
                senders[count] = node;
                count += counter[node] == lowest;
                counter[node] -= lowest + 1;
            }
            for (int index = 0; index < count; index++) {
                int node = senders[index];
                attempt[node] = count == 1 || attempt[node] == ATTEMPTS - 1 ? 0 : attempt[node] + 1;
                counter[node] = draw(node, attempt[node]);
            }
            attempts += count;
            laa_successes += count == 1 && senders[0] < STATIONS;
            now += (uint64_t)lowest * SLOT_US + TX_US + DEFER_US;
        }
    }
    printf("%llu %f\n", (unsigned long long)attempts, (double)laa_successes * TX_US / (double)(replications * end));
    return 0;
}
