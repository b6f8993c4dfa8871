package org.starmesh.sim.scenario;

/** Packets at a steady rate, each second, from one node to another. The bytes are a packet's UDP payload. */
public record Flow(int from, int to, double rate, int bytes, long startMillis, long endMillis) {}
