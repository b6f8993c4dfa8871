package org.starmesh.text;

import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * How much the log says.
 *
 * @param general the level of every topic that has none of its own
 */
public record LogLevels(Level general, Map<Topic, Level> byTopic) {
    public static final LogLevels DEFAULT = new LogLevels(Level.INFO, Map.of());

    /** Each level includes those before it. */
    public enum Level {
        ERROR,
        WARNING,
        INFO,
        DEBUG
    }

    public enum Topic {
        /** Starting, stopping, reloading and serving clients. */
        DAEMON,
        /** Interfaces that join or leave the mesh. */
        INTERFACE,
        /** Neighbors that come and go, and links that are suspected. */
        LINK,
        /** Routes that change or are held back. */
        ROUTE,
        /** Sysctls, and what the kernel refuses. */
        KERNEL
    }

    public LogLevels {
        byTopic = Map.copyOf(byTopic);
    }

    public boolean shows(Topic topic, Level level) {
        return level.compareTo(byTopic.getOrDefault(topic, general)) <= 0;
    }

    /** As an operator writes it, such as {@code info,link=debug}. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(",").add(Names.of(general));
        new TreeMap<>(byTopic).forEach((topic, level) -> text.add(Names.of(topic) + "=" + Names.of(level)));
        return text.toString();
    }
}
