<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.starmesh</groupId>
    <artifactId>starmesh</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>planner</artifactId>
  <description>Reads maps of meshes, and finds their weak points</description>

  <dependencies>
    <dependency>
      <groupId>org.starmesh</groupId>
      <artifactId>protocol-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.starmesh</groupId>
      <artifactId>text</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
