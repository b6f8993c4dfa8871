package org.starmesh.daemon.uplink;

import java.util.Optional;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.daemon.status.UplinkStatus.State;
import org.starmesh.text.Names;

/** What the log and {@code doctor} say about a checked uplink. */
final class UplinkFindings {
    private UplinkFindings() {}

    /** A rule that has never matched a route stands for an uplink that has never come up. */
    static UplinkStatus withoutRoute(RedistributionRule rule, long ageMillis) {
        Uplink uplink = new Uplink(
                rule.interfaceName().text(),
                Optional.empty(),
                Optional.ofNullable(rule.prefix().source()),
                rule.check());
        return uplink.status(
                State.DEAD, ageMillis, 0, 0, Optional.of("the rule for " + rule.prefix() + " has no route to check"));
    }

    static String sentence(UplinkStatus uplink) {
        return "the uplink " + uplink.name() + " is " + uplink.condition() + "; its routes are "
                + (uplink.state() == State.ALIVE ? "offered" : "not offered");
    }

    static Optional<Finding> problem(UplinkStatus uplink) {
        return switch (uplink.state()) {
            case CHECKING, ALIVE -> Optional.empty();
            case DEAD -> Optional.of(new Finding(Finding.Check.UPLINK, sentence(uplink), remedyForDeath(uplink)));
            case DAMPED ->
                Optional.of(new Finding(
                        Finding.Check.UPLINK,
                        sentence(uplink),
                        "wait, or restart the daemon to end the hold-down; the uplink has had "
                                + Names.count(uplink.failures(), "failure")));
        };
    }

    private static String remedyForDeath(UplinkStatus uplink) {
        return uplink.obstacle().isPresent()
                ? "mend that; a check needs a route, a carrier, an address, CAP_NET_RAW and a firewall that lets pings out"
                : "check the modem and the provider; if the uplink works, give check an address that answers ping";
    }
}
