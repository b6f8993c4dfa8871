package org.starmesh.core.exchange;

import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/**
 * Defines a mode's reports and their deltas. A format is only handed deltas that it has made or decoded itself.
 *
 * @param <R> a report, which is immutable
 */
public interface ReportFormat<R> extends Delta.Decoder {
    R empty(RouterId sender);

    /** Roughly how many links, destinations and prefixes the report lists. */
    int size(R report);

    Delta between(R older, R newer);

    R apply(R base, Delta delta) throws MalformedException;
}
