package org.starmesh.map.format;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.map.MapLink;
import org.starmesh.text.Names;

/** A small map in each format. */
final class SampleMaps {
    static final List<String> ALL =
            List.of("survey.json", "meshviewer.json", "jsoninfo.json", "vis.json", "vis-lines.json", "vis.dot");

    private SampleMaps() {}

    static String sample(String name) {
        return Names.resource(SampleMaps.class, name);
    }

    static MapLink radio(int a, int b, double forward, double reverse) {
        return new MapLink(a, b, forward, reverse, OptionalDouble.empty(), 0, false);
    }
}
