package org.starmesh.map.format;

import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.Values;

/** What the costs of one NetworkGraph say of loss. That depends on the program which wrote it. */
final class NetJsonCosts {
    /** In version 2 of starmesh's cost, ETX is multiplied by a slowdown: the square of ETX, but no more than this. */
    private static final double MAX_SLOWDOWN = 8;

    private final Optional<String> whyNotLoss;
    private final boolean hasSlowdown;
    private final double minCost;
    private final double perfectCost;

    NetJsonCosts(JsonValue graph) {
        String protocol = Values.folded(graph.get("protocol").text());
        String metric = Values.folded(graph.get("metric").text());
        boolean isStarmesh = protocol.equals("starmesh");
        boolean isOlsr = protocol.startsWith("olsr");
        String version = isStarmesh ? graph.get("cost_version").text() : "";
        hasSlowdown = version.equals("2");
        if (!version.isEmpty() && !hasSlowdown) {
            whyNotLoss = Optional.of("their loss was not measured, and a cost may be fixed or stand for a low speed");
        } else if (!isStarmesh && !metric.isEmpty() && !metric.startsWith("etx")) {
            whyNotLoss = Optional.of("the metric " + Names.quoted(metric) + " is not ETX");
        } else {
            whyNotLoss = Optional.empty();
        }
        // starmesh and OLSR give a wire a lower cost than a perfect radio link.
        minCost = isStarmesh || isOlsr ? 0.001 : 1;
        perfectCost = isStarmesh
                ? Cost.RADIO_HOP.value()
                : isOlsr ? Etx.olsrdUnit(graph.get("links").inner(), "cost") : 1;
    }

    /** Empty if the costs can be read as loss. */
    Optional<String> whyNotLoss() {
        return whyNotLoss;
    }

    double delivery(String cost) throws Failure {
        double hops = Etx.read(cost, minCost) / perfectCost;
        return Etx.delivery(hasSlowdown ? Math.max(Math.cbrt(hops), hops / MAX_SLOWDOWN) : hops);
    }
}
