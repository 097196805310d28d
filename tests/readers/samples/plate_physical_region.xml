<?xml version="1.0"?>
<dolfin xmlns:dolfin="http://fenicsproject.org">
  <mesh_function type="uint" dim="2" size="2">
    <entity index="0" value="7"/>
    <entity index="1" value="8"/>
  </mesh_function>
</dolfin>
