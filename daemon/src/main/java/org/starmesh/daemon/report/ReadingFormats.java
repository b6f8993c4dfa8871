package org.starmesh.daemon.report;

import java.io.IOException;
import org.starmesh.core.DownReason;
import org.starmesh.core.Survey;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;
import org.starmesh.text.input.Speeds;

/** How surveys and traces spell what a distant router has measured of a link, and of a neighbor that it lost. */
final class ReadingFormats {
    private ReadingFormats() {}

    static String deliveryOut(Survey.LinkReading link) {
        return link.deliveryOut().isPresent() ? link.deliveryOut().getAsInt() + "%" : TextFormat.ABSENT;
    }

    static String signal(Survey.LinkReading link) {
        return link.signalDbm().isPresent() ? link.signalDbm().getAsInt() + " dBm" : TextFormat.ABSENT;
    }

    static String roundTrip(Survey.LinkReading link) {
        return link.roundTripMillis().isPresent() ? link.roundTripMillis().getAsLong() + " ms" : TextFormat.ABSENT;
    }

    static String speed(Survey.LinkReading link) {
        return link.bitsPerSecond().isPresent()
                ? Speeds.text(link.bitsPerSecond().getAsLong())
                : TextFormat.ABSENT;
    }

    static void writeMembers(JsonWriter json, Survey.LinkReading link) throws IOException {
        json.text("type", Names.of(link.type()));
        json.number(
                "delivery_forward",
                link.deliveryOut().isPresent() ? link.deliveryOut().getAsInt() / 100.0 : null);
        json.number("delivery_reverse", link.deliveryIn() / 100.0);
        json.number(
                "signal_dbm", link.signalDbm().isPresent() ? link.signalDbm().getAsInt() : null);
        json.number(
                "speed_bits_per_second",
                link.bitsPerSecond().isPresent() ? link.bitsPerSecond().getAsLong() : null);
        json.number(
                "round_trip_ms",
                link.roundTripMillis().isPresent() ? link.roundTripMillis().getAsLong() : null);
    }

    static String ago(long seconds) {
        return (seconds < 60 ? seconds + "s" : TextFormat.duration(1000 * seconds)) + " ago";
    }

    /** As in "10.0.0.2 [barn] last heard it 3m 2s ago, at 97% delivery and -61 dBm; its hellos stopped". */
    static String sentence(WholeMesh.Sighting seen, Directory names) {
        Survey.Departure departure = seen.departure();
        Survey.LinkReading link = departure.link();
        return names.describe(seen.neighbor()) + " last heard it " + ago(departure.silentSeconds()) + ", at "
                + link.deliveryIn() + "% delivery" + (link.signalDbm().isPresent() ? " and " + signal(link) : "")
                + "; " + departure.reason().map(ReadingFormats::explain).orElse("it does not answer now");
    }

    private static String explain(DownReason reason) {
        return switch (reason) {
            case GOODBYE -> "it said goodbye, so its daemon was stopped";
            case HELLO_TIMEOUT -> "its hellos stopped, and its kernel did not answer";
            case PROBE_TIMEOUT, RESOLUTION_FAILED -> "its kernel stopped answering";
            case MAC_FEEDBACK -> "the radio lost it";
            case NO_REPLY -> "its daemon stopped answering";
            case ONE_WAY, LOSS_NOTICE -> "it said that it no longer heard this neighbor";
            case REPLACED -> "another router took its address";
            case INTERFACE_DOWN -> "the interface towards it went down";
            case STANDBY, BLOCKED -> "the link was set aside";
        };
    }
}
