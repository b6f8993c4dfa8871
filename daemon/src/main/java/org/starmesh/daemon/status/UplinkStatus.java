package org.starmesh.daemon.status;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.text.Names;

/**
 * One uplink that a redistribution rule checks.
 *
 * @param source the source prefix of its routes, if they are source-specific
 * @param ageMillis how long it has been in this state
 * @param holdDownMillis how much longer a damped uplink must answer; 0 in other states
 * @param failures how often it has died while it was offered
 * @param obstacle why no probe can be sent, if none can
 */
public record UplinkStatus(
        String name,
        String interfaceName,
        Optional<Address> gateway,
        Optional<Prefix> source,
        List<Address> targets,
        State state,
        long ageMillis,
        long holdDownMillis,
        long failures,
        Optional<String> obstacle) {
    /** The names are part of the JSON and the metrics. An uplink's routes are offered only while it is alive. */
    public enum State {
        /** It is new, and its first probes are under way. */
        CHECKING,
        ALIVE,
        DEAD,
        /** It answers again, but has not yet done so for its whole hold-down. */
        DAMPED
    }

    /** The state with its reason, to follow the word "is". */
    public String condition() {
        return switch (state) {
            case CHECKING -> "being checked";
            case ALIVE -> "alive";
            case DEAD -> "dead: " + obstacle.orElse("no answer from " + Names.join(" or ", targets));
            case DAMPED -> "damped: it must answer for another " + (holdDownMillis + 999) / 1000 + " s";
        };
    }
}
