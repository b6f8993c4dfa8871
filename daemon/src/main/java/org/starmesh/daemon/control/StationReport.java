package org.starmesh.daemon.control;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.StationCounters;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.status.Directory;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Speeds;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/**
 * Figures about one neighbor from an external radio, such as a wireless bridge, whose driver the kernel cannot ask.
 *
 * @param neighbor the neighbor's address, router id or name
 */
public record StationReport(String interfaceName, String neighbor, StationCounters counters) {
    public static final List<String> KEYS =
            List.of("bitrate", "throughput", "signal", "packets", "retries", "failed", "inactive_ms");

    private static final int NEIGHBOR_PLACE = 1;
    private static final long MAX_BITS_PER_SECOND = 50_000_000_000L;
    private static final int MIN_SIGNAL_DBM = -130;
    private static final String EXAMPLE = "as in: eth0 10.0.0.2 bitrate=54M signal=-70";

    /** The words are the interface, the neighbor and at least one KEY=VALUE. */
    public static StationReport parse(List<String> words) throws Failure {
        if (words.size() < 3) {
            throw new Failure("the report is incomplete", "give an interface, a neighbor and a figure, " + EXAMPLE);
        }
        for (int place = 0; place < words.size(); place++) {
            String word = words.get(place);
            if (place != NEIGHBOR_PLACE && word.chars().anyMatch(Character::isWhitespace)) {
                throw new Failure(
                        Names.quoted(word) + " has a space or a line break in it", "give one value, " + EXAMPLE);
            }
        }
        Map<String, String> given = pairs(words.subList(2, words.size()));
        Values.Reader<Long> speed = text -> Speeds.read(text, MAX_BITS_PER_SECOND);
        StationCounters counters = new StationCounters(
                figure(given, "packets", StationReport::count),
                figure(given, "retries", StationReport::count),
                figure(given, "failed", StationReport::count),
                figure(given, "inactive_ms", StationReport::count),
                figure(given, "signal", StationReport::dbm).stream()
                        .mapToInt(dbm -> (int) dbm)
                        .findAny(),
                figure(given, "bitrate", speed),
                figure(given, "throughput", speed));
        requireConsistent(counters);
        return new StationReport(words.get(0), words.get(NEIGHBOR_PLACE), counters);
    }

    private static Map<String, String> pairs(List<String> words) throws Failure {
        Map<String, String> given = new HashMap<>();
        for (String word : words) {
            int equals = word.indexOf('=');
            if (equals < 0) {
                throw new Failure(Names.quoted(word) + " is not KEY=VALUE", "write each without spaces, " + EXAMPLE);
            }
            String key = Values.folded(word.substring(0, equals));
            if (!KEYS.contains(key)) {
                throw new Failure("unknown key " + Names.quoted(key), Spelling.suggest(key, KEYS));
            } else if (given.put(key, word.substring(equals + 1)) != null) {
                throw new Failure(key + " is given twice", "give it once");
            }
        }
        return given;
    }

    private static OptionalLong figure(Map<String, String> given, String key, Values.Reader<Long> figure)
            throws Failure {
        String text = given.get(key);
        try {
            return text == null ? OptionalLong.empty() : OptionalLong.of(figure.read(text));
        } catch (Failure failure) {
            throw failure.about(key);
        }
    }

    private static long count(String text) throws Failure {
        if (!text.matches("\\d{1,15}")) {
            throw new Failure(Names.quoted(text) + " is not a count", "give a whole number of up to 15 digits");
        }
        return Long.parseLong(text);
    }

    private static long dbm(String text) throws Failure {
        String number = Values.folded(text).replaceFirst("dbm$", "");
        double dbm = number.matches("-\\d{1,3}(\\.\\d{1,15})?") ? Double.parseDouble(number) : 0;
        if (dbm < MIN_SIGNAL_DBM || dbm > -1) {
            throw new Failure(Names.quoted(text) + " is not a signal", "give dBm, from " + MIN_SIGNAL_DBM + " to -1");
        }
        return Math.round(dbm);
    }

    private static void requireConsistent(StationCounters counters) throws Failure {
        if (counters.txPackets().isEmpty()
                && (counters.txRetries().isPresent() || counters.txFailed().isPresent())) {
            throw new Failure("retries and failures mean nothing without the frames sent", "give packets too");
        } else if (counters.txFailed().orElse(0)
                > counters.txPackets().orElse(0) + counters.txRetries().orElse(0)) {
            throw new Failure("more frames have failed than were sent", "count failed frames among the packets too");
        }
    }

    /** Finds the peer that the report is about. If several match, a link that is up is preferred, and then a match by address to one by router id. */
    public Peer peerAmong(List<NeighborStatus> links, Directory names) throws Failure {
        List<NeighborStatus> heard = links.stream()
                .filter(link -> link.peer().interfaceName().equals(interfaceName))
                .toList();
        Optional<Address> address = AddressValues.literal(neighbor);
        Optional<RouterId> id = address.isPresent()
                ? Values.routerId(neighbor)
                : Optional.of(names.resolve(
                        neighbor,
                        each -> heard.stream()
                                .anyMatch(link ->
                                        link.router().equals(each) && link.state() != NeighborStatus.State.DOWN)));
        Predicate<NeighborStatus> hasAddress =
                link -> address.equals(Optional.of(link.peer().address()));
        return heard.stream()
                .filter(hasAddress.or(link -> id.equals(Optional.of(link.router()))))
                .max(Comparator.comparing((NeighborStatus link) -> link.state().isRoutedOver())
                        .thenComparing(hasAddress::test))
                .map(NeighborStatus::peer)
                .orElseThrow(() -> new Failure(
                        "no neighbor " + id.map(names::describe).orElse(neighbor) + " has been heard on "
                                + Names.quoted(interfaceName),
                        "see 'starmesh neighbors'"));
    }
}
