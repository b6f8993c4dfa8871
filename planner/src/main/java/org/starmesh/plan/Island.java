package org.starmesh.plan;

import java.util.BitSet;

/** A part that is apart from the strongest one before anything is lost. */
public record Island(BitSet nodes, boolean hasGateway) {}
