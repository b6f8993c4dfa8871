package org.starmesh.plan;

import java.util.OptionalDouble;

/**
 * A link worth building, and what it would gain once the links suggested before it for the same purpose are built.
 *
 * @param connects the nodes that are cut off now and would no longer be
 * @param fewerCutOff how many fewer nodes would be cut off, summed over the loss of each present node and link
 * @param fewerApart the same for the nodes that are cut off or split off
 */
public record NewLink(int a, int b, OptionalDouble metres, int connects, long fewerCutOff, long fewerApart) {}
